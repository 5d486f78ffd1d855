"""`/hinan help`"""

from bot.slack.blocks import Message, listed, small

_READING = (
    "/hinan 状況（status）… 地区ごとの発令と提案、警報、水位。/hinan だけでも同じ",
    "/hinan 根拠 地区か河川（why）… 基準ごとの該当・非該当・不明",
    "/hinan 日報（summary）… 直近24時間のまとめ",
    "/hinan 記録 [件数]（log）… 誰がいつ何を決めたか",
    "/hinan 受信（sources）… 情報を受信できているか",
)
_STAFF = (
    "/hinan 水位 観測所 2.60（stage）… 読み取った水位。「故障」「取消」も可",
    "/hinan 通報（report）… 堤防、前兆現象、道路、目で確認した警報など",
    "　1行でも：/hinan 通報 種類 場所 内容 [予定時刻] [メモ]",
    "/hinan 避難所（shelter）… 開設と閉鎖。1行でも：/hinan 避難所 開設 名前",
    "/hinan 引継 [メモ]（handover）… 状況を添えてチャンネルに投稿",
    "/hinan 訓練（drill）… 開始は「訓練 開始 [倍速]」、終了は「訓練 終了」",
    "　訓練に向けるコマンドは「訓練」に続けます：/hinan 訓練 状況",
)
_APPROVERS = (
    "/hinan 発令（issue）… 基準によらず、判断で発令",
    "/hinan 解除（lift）… 解除、レベルの引き下げ、訂正、取消",
)

HELP = Message(
    "/hinan の使い方",
    [
        *listed("見る（チャンネルの全員）", _READING),
        *listed("入力する（登録された職員）", _STAFF),
        *listed("決める（決裁者）", _APPROVERS),
        *small("hinan-botは提案するだけです。発令も解除も放送も、人が決めて行います。"),
    ],
)
