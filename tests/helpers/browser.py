"""Chromium, for the tests of our pages."""

import json
import os
import shutil
import subprocess
import time

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")


class Browser:
    """One tab of Chromium, driven through its DevTools protocol on a pipe, so that no port is opened."""

    def __init__(self, profile):
        flags = (
            "--headless --no-sandbox --disable-gpu --disable-background-networking --remote-debugging-pipe"
        )
        options = [f"--user-data-dir={profile}", "--host-resolver-rules=MAP * ~NOTFOUND"]
        command = [
            "sh",
            "-c",
            'exec "$@" 3<&0 4>&1 >/dev/null 2>&1',
            "sh",
            CHROMIUM,
            *flags.split(),
            *options,
        ]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._unread, self._session, self.problems = b"", {}, []
        target = self.send("Target.createTarget", url="about:blank")
        self._session = self.send("Target.attachToTarget", **target, flatten=True)
        self.send("Runtime.enable")
        self.send("Log.enable")

    def send(self, method, **params):
        message = {"id": 1, "method": method, "params": params, **self._session}
        os.write(self._process.stdin.fileno(), json.dumps(message).encode() + b"\0")
        while True:
            while b"\0" not in self._unread:
                more = self._process.stdout.read1()
                assert more, "Chromium has stopped"
                self._unread += more
            text, _, self._unread = self._unread.partition(b"\0")
            if "id" in (answer := json.loads(text)):
                return answer["result"]
            if answer["method"] in ("Runtime.exceptionThrown", "Log.entryAdded"):
                self.problems.append(answer)

    def value(self, script):
        answer = self.send("Runtime.evaluate", expression=script, awaitPromise=True, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def wait_for(self, script):
        deadline = time.monotonic() + 30
        while not (found := self.value(script)):
            assert time.monotonic() < deadline, (script, self.problems)
            time.sleep(0.05)
        return found

    def resize(self, width=1280, height=800, media="screen"):
        self.send(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=height,
            deviceScaleFactor=1,
            mobile=False,
        )
        self.send("Emulation.setEmulatedMedia", media=media)

    def open(self, path, address="", afresh=False):
        """If the page is open already, only its address changes, unless it is loaded `afresh`."""
        if afresh:
            self.send("Page.navigate", url="about:blank")
            self.wait_for("location.href == 'about:blank'")
        self.send("Page.navigate", url=path.as_uri() + address)
        self.wait_for(f"location.href == {path.as_uri() + address!r} && document.readyState == 'complete'")
        self.settle()

    def settle(self, script=""):
        """Run the script, and wait until the page has handled its events and drawn what follows from them."""
        pause = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
        self.value(f"{script}; {pause}.then(() => typeof drawing == 'undefined' || drawing)")

    def texts(self, selector):
        return self.value(f"[...document.querySelectorAll({selector!r})].map(found => found.textContent)")

    def enter(self, control, value):
        events = "['input', 'change'].forEach(name => control.dispatchEvent(new Event(name)))"
        self.settle(f"{{ const control = byId({control!r}); control.value = {value!r}; {events} }}")

    def click(self, selector):
        self.settle(f"document.querySelector({selector!r}).click()")

    def mouse(self, kind, x, y):
        held = {"button": "left", "clickCount": 1} if kind != "mouseMoved" else {}
        self.send("Input.dispatchMouseEvent", type=kind, x=x, y=y, **held)

    def close(self):
        self._session = {}
        self.send("Browser.close")
        self._process.communicate()
