"""Every way in which a call to Slack can fail, and what is done about it.

The names are from Slack's reference for the methods that the bot calls.
"""

import ssl
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from http.client import HTTPException

from slack_sdk.errors import SlackApiError, SlackClientError

FAILURES = (SlackClientError, OSError, HTTPException, UnicodeError)
"""What a call can raise. UnicodeError comes from a proxy's error page in Shift_JIS."""
UNREACHABLE, UNTRUSTED, PROXY_REFUSED = "unreachable", "untrusted_certificate", "proxy_refused"
RATE_LIMITED = "ratelimited"


class Remedy(Enum):
    RETRY = auto()
    ANOTHER_WAY = auto()
    TELL = auto()
    """Only a person can mend it."""


class Scope(Enum):
    """How far the failure reaches: this message, its channel, or every call of the app."""

    MESSAGE = auto()
    CHANNEL = auto()
    APP = auto()


class Part(Enum):
    """What a message can do without, from the smallest loss to the greatest."""

    METADATA = auto()
    EVERYONE = auto()
    THREAD = auto()
    BLOCKS = auto()
    MENTIONS = auto()


@dataclass(frozen=True, slots=True)
class Rule:
    remedy: Remedy
    scope: Scope = Scope.MESSAGE
    leave_out: tuple[Part, ...] = ()
    """The parts most likely to be the cause. The others are left out after these, one by one."""
    may_have_landed: bool = False
    gone: bool = False
    """The message to be edited no longer exists."""


_UNKNOWN = Rule(Remedy.ANOTHER_WAY)
_NO_ANSWER = Rule(Remedy.RETRY, Scope.APP, may_have_landed=True)
_SERVER_FAULT = Rule(Remedy.RETRY, Scope.CHANNEL, may_have_landed=True)
_TABLE = {
    # Retry.
    _NO_ANSWER: UNREACHABLE,
    _SERVER_FAULT: "internal_error fatal_error service_unavailable request_timeout update_failed"
    " file_update_failed list_record_comment_fetch_failed",
    Rule(Remedy.RETRY, Scope.CHANNEL): "ratelimited rate_limited external_channel_migrating",
    Rule(Remedy.RETRY, Scope.APP): "team_added_to_org org_login_required",
    Rule(Remedy.RETRY): "streaming_state_conflict hash_conflict invalid_cursor expired_trigger_id"
    " exchanged_trigger_id trigger_expired trigger_exchanged",
    # Send another way.
    Rule(Remedy.ANOTHER_WAY, leave_out=(Part.EVERYONE, Part.THREAD, Part.MENTIONS)): "restricted_action",
    Rule(Remedy.ANOTHER_WAY, leave_out=(Part.THREAD,)): "restricted_action_thread_locked"
    " restricted_action_non_threadable_channel cannot_reply_to_message thread_not_found"
    " invalid_thread_ts cant_broadcast_message no_dual_broadcast_content_update",
    Rule(Remedy.ANOTHER_WAY, leave_out=(Part.METADATA,)): "invalid_metadata_format invalid_metadata_schema"
    " metadata_too_large metadata_must_be_sent_from_app",
    Rule(Remedy.ANOTHER_WAY, leave_out=(Part.BLOCKS,)): "invalid_blocks invalid_blocks_format block_mismatch"
    " msg_blocks_too_long msg_too_long no_text markdown_text_conflict invalid_attachments"
    " too_many_attachments attachment_payload_limit_exceeded too_many_contact_cards view_too_large"
    " slack_connect_file_link_sharing_blocked slack_connect_canvas_sharing_blocked"
    " slack_connect_lists_sharing_blocked slack_connect_clip_sharing_blocked",
    _UNKNOWN: "invalid_arguments invalid_arg_name invalid_array_arg invalid_charset invalid_form_data"
    " invalid_post_type missing_post_type missing_argument as_user_not_supported duplicate_external_id"
    " duplicate_channel_not_found duplicate_message_not_found user_not_in_channel expired_url used_url"
    " invalid_ts_oldest invalid_ts_latest invalid_metadata_filter_keys send_on_behalf_not_allowed"
    " draft_already_deleted draft_already_sent draft_has_conflict draft_not_found missing_file_data",
    # Tell somebody. A message that cannot be edited is also posted afresh, if it still matters.
    Rule(Remedy.TELL, gone=True): "message_not_found",
    Rule(Remedy.TELL): "cant_update_message edit_window_closed invalid_trigger_id no_such_subteam"
    " user_not_found user_not_visible file_not_found file_deleted file_is_deleted unable_to_share_files"
    " file_upload_size_restricted file_share_limit_reached max_file_sharing_exceeded blocked_file_type"
    " file_type_not_allowed channels_limit_exceeded alt_txt_too_large snippet_too_large"
    " unknown_snippet_type unknown_subtype",
    Rule(Remedy.TELL, Scope.CHANNEL): "channel_not_found invalid_channel not_in_channel is_archived"
    " is_inactive restricted_action_read_only_channel restricted_action_thread_only_channel"
    " posting_to_channel_denied no_permission access_denied ekm_access_denied team_not_found"
    " team_access_not_granted messages_tab_disabled app_access_restricted user_disabled cannot_dm_bot"
    " method_not_supported_for_channel_type slack_connect_blocked_file_type"
    " slack_connect_file_upload_sharing_blocked",
    Rule(Remedy.TELL, Scope.APP): f"{UNTRUSTED} {PROXY_REFUSED} not_authed invalid_auth token_expired"
    " token_revoked account_inactive not_allowed_token_type missing_scope missing_args accesslimited"
    " two_factor_setup_required enterprise_is_restricted forbidden_team insecure_request is_bot"
    " user_is_bot user_is_restricted deprecated_endpoint method_deprecated message_limit_exceeded"
    " not_enabled file_uploads_disabled storage_limit_reached file_uploads_except_images_disabled"
    " user_is_external_guest plan_upgrade_required",
}
RULES: Mapping[str, Rule] = {error: rule for rule, errors in _TABLE.items() for error in errors.split()}


def rule_for(error: str) -> Rule:
    """For an error that is not in the table, every other way is tried, and then somebody is told."""
    return _SERVER_FAULT if error.startswith("http_") else RULES.get(error, _UNKNOWN)


def is_rate_limit(error: str) -> bool:
    return error in (RATE_LIMITED, "rate_limited")


def error_of(failure: Exception) -> str:
    """Slack's error name, "http_503" and the like, or one of ours. It never holds a token or a URL."""
    if not isinstance(failure, SlackApiError):
        cause = getattr(failure, "reason", failure)
        if isinstance(cause, ssl.SSLCertVerificationError):
            return UNTRUSTED
        refused = str(cause).startswith(("Tunnel connection failed", "Failed to connect to the proxy"))
        return PROXY_REFUSED if refused else UNREACHABLE
    status = getattr(failure.response, "status_code", None)
    if status == 429:
        return RATE_LIMITED
    if status and status != 200:
        return f"http_{status}"
    error = str(failure.response.get("error", "")) if status else ""
    return error if error.isidentifier() else UNREACHABLE  # A proxy's page, with status 200.


def retry_after(failure: Exception) -> float | None:
    headers = getattr(getattr(failure, "response", None), "headers", None) or {}
    seconds = next((str(value) for name, value in headers.items() if name.lower() == "retry-after"), "")
    return float(seconds) if seconds.isdecimal() else None
