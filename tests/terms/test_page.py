"""The page of `crfchunk terms -f html`, in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from commands import output_of

MARKUP = "</script><img src=x onerror=document.title='run'><!--"
# It is added to the page, uses it as a reader would, and notes what is to be seen at each step.
READER = """<script>
{
  const all = (selector) => [...document.querySelectorAll(selector)];
  const shown = (selector) => all(selector).filter((e) => e.checkVisibility());
  const texts = (selector) => shown(selector).map((e) => e.innerText);
  const type = (text) => {
    all("input")[0].value = text;
    all("input")[0].dispatchEvent(new Event("input"));
  };
  const seen = { first: texts("summary"), closed: texts("details p") };
  all("#more")[0].click();
  seen.more = [texts("summary").length, shown("#more").length];
  all("th button")[0].click();
  seen.byName = texts("summary")[0];
  all("th button")[1].click();
  seen.byCount = texts("td:nth-child(2)");
  all("th button")[1].click();
  seen.reversed = texts("td:nth-child(2)")[0];
  type("PUMP");
  all("summary")[0].click();
  Object.assign(seen, { filtered: texts("summary"), marks: texts("mark") });
  Object.assign(seen, { sentences: texts("details p"), status: texts("output")[0] });
  Object.assign(seen, { title: document.title, loaders: all("[src], [href]").length });
  document.body.innerText = `SEEN ${JSON.stringify(seen)} END`;
}
</script>"""


def seen_in_a_browser(page):
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if browser is None:
        pytest.skip("needs a browser: install chromium")
    # Chromium's sandbox is not for root, so root runs it as another user.
    user = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "page.html")
        path.write_text(page.replace("</body>", f"{READER}</body>"), "utf-8")
        for each in (folder, path) if user else ():
            shutil.chown(each, user)
        offline = "--host-resolver-rules=MAP * ~NOTFOUND", "--disable-background-networking"
        result = subprocess.run(
            [browser, "--headless", "--no-proxy-server", *offline, "--dump-dom", path.as_uri()],
            env={"HOME": folder, "PATH": os.environ["PATH"]},
            cwd=folder,
            user=user,
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )
    if "No usable sandbox" in result.stderr:
        pytest.skip("this machine does not let Chromium set up its sandbox")
    seen = re.search("SEEN (.*) END", result.stdout)
    assert seen, result.stderr
    return json.loads(html.unescape(seen[1]))


def test_a_reader_can_sort_filter_and_see_sentences(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = ["The heat pump is new.", f"We like the heat pump, {MARKUP} and so on."]
    lines += ["An apple is here."] * 3 + [f"We bought the Z{n}X." for n in range(220)]
    Path("R&D.txt").write_text("\n\n".join(lines), "utf-8")
    seen = seen_in_a_browser(output_of("terms", "-i", "R&D.txt", "-f", "html"))
    total = int(seen["status"].split()[2])
    assert (seen["first"][:2], len(seen["first"])) == (["heat pump", "apple"], 200)
    assert seen["closed"] == [] and seen["more"] == [total, 0] and total >= 222
    assert (seen["byName"], seen["byCount"][:3], seen["reversed"]) == (
        "apple",
        ["3", "2", "1"],
        "1",
    )
    assert (seen["filtered"], seen["marks"]) == (["heat pump"], ["heat pump"] * 2)
    assert seen["sentences"][0] == "The heat pump is new.\nR&D.txt"
    assert "</script><img src=x" in seen["sentences"][1]
    assert (seen["title"], seen["loaders"]) == ("Terms of R&D.txt", 0)
