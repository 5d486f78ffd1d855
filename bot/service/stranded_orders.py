"""Orders in force for a river or a district that a changed pack has renamed or dropped."""

from bot import phrases
from bot.desk import Desk
from bot.domain.hazards import order_name
from bot.domain.pack.pack import Pack
from bot.domain.state.bulletins import Order
from bot.domain.state.proposals import Notice, Topic

_NEWS = "次の発令は続いていますが、その河川名または地区名が、いまの判断基準にありません。"
_WHAT_TO_DO = (
    "解除の提案は出ません。危険がなくなったら /hinan 解除 で解除してください。"
    "名前を変えただけなら、同じ発令が新しい名前でもう一度提案されます。判断基準の名前を元に戻せば直ります。"
)


def tell_of_stranded_orders(desk: Desk) -> None:
    """They stay under the old name, since nothing says which new name, if any, is the same place."""
    lines = [
        f"・{order_name(order.threat.hazard, order.level)}｜{order.threat.label}｜{phrases.places(districts)}"
        for order in desk.store.desks.load(desk.pack.code).situation.in_force()
        if (districts := _stranded_districts(order, desk.pack))
    ]
    if lines:
        desk.announce(Notice(Topic.SERVICE, "判断基準にない発令", "\n".join([_NEWS, *lines, _WHAT_TO_DO])))


def _stranded_districts(order: Order, pack: Pack) -> tuple[str, ...]:
    if order.threat.river and all(river.name != order.threat.river for river in pack.rivers):
        return order.districts
    known = {district.name for district in pack.districts}
    return tuple(name for name in order.districts if name not in known)
