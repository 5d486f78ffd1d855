"""The short-lived process that holds Apprise. It is run as a script, and imports nothing of the bot.

It reads a JSON list of [address, title, text], calls all of them at once, and prints a line for each as it
ends: its place in the list, and the result. With no text, the address is only checked.
"""

import json
import logging
import os
import sys
import threading
from html import escape


def worded_for(plugin: object, title: str, text: str) -> tuple[str, str]:
    """The text and the title. Left to itself, a Twilio call would read Japanese with an English voice."""
    if getattr(plugin, "secure_protocol", "") == "twilio" and getattr(plugin, "method", "") == "call":
        say = f'<Say language="ja-JP" voice="Polly.Mizuki" loop="2">{escape(text)}</Say>'
        return f"<Response>{say}</Response>", ""
    return text, title


def main() -> None:
    import truststore

    truststore.inject_into_ssl()  # Apprise takes no context of ours. This must come before it is imported.
    import apprise

    logging.disable()  # Its messages can quote an address.

    def report(number: int, result: str) -> None:
        os.write(sys.stdout.fileno(), f"{number} {result}\n".encode())

    def call(number: int, service: apprise.Apprise, title: str, text: str) -> None:
        sent = False
        try:
            text, title = worded_for(service[0], title, text)
            sent = bool(service.notify(text, title, apprise.NotifyType.WARNING, apprise.NotifyFormat.TEXT))
        finally:
            report(number, "sent" if sent else "failed")

    callers = []
    for number, (address, title, text) in enumerate(json.load(sys.stdin)):
        service = apprise.Apprise(asset=apprise.AppriseAsset(app_id="hinan-bot", async_mode=False))
        try:
            valid = service.add([address])
        except Exception:  # One of its many plugins has choked on it.
            valid = False
        if valid and text:
            callers.append(threading.Thread(target=call, args=(number, service, title, text)))
            callers[-1].start()
        else:
            report(number, "valid" if valid else "invalid")
    for caller in callers:
        caller.join()  # Once Python has begun to exit, a plugin could start no thread of its own.


if __name__ == "__main__":
    main()
