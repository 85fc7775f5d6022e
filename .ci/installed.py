"""Use an installed copy as a new user would: the demo, the Python API, the pack and the web view."""

import re
import subprocess
import sys
import urllib.request
from pathlib import Path

import ifrs17

assert Path(ifrs17.__file__).is_relative_to(sys.prefix), "this is the checkout, not an installed copy"
command = [Path(sys.executable).with_name("ifrs17"), "--book", "book.db"]
for words in (["demo"], ["pack", "--output", "pack.xlsx"], ["verify"]):
    subprocess.run([*command, *words], check=True, capture_output=True)
total = ifrs17.Book("book.db").balances()["total"][0]

server = subprocess.Popen([*command, "serve", "--port", "0"], stderr=subprocess.PIPE, text=True)
try:
    address = re.search(r"http://\S+/", server.stderr.readline())[0]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    assert f"{total:,}" in opener.open(address).read().decode()
    assert b"Chart.js" in opener.open(f"{address}static/chart.min.js").read()
finally:
    server.terminate()
print("The installed copy works.")
