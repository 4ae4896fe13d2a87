"""Each guard, against an app of the test's own on loopback, and files that the test wrote."""

import http.client
import re
import shutil
import sys
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest

import springfem
from springfem.app import views
from springfem.app.draft import Draft
from springfem.app.files import Uploads
from springfem.app.guard import LARGEST_UPLOAD

EXAMPLES = Path(__file__).parents[3] / "examples"
SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}
CLOVER = (EXAMPLES / "clover_outline.toml").read_text().replace("outline =", "# ")


def ask(address, path="/", headers=None, method="GET"):
    """Whatever the headers say, the connection is to the test's own server."""
    port = urlsplit(address).port
    headers = {name: value.format(port=port) for name, value in (headers or {}).items()}
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request(method, path, headers=headers)
        answer = connection.getresponse()
        return answer.status, answer.headers, answer.read().decode()


def test_it_listens_on_loopback_alone(address):
    listening = [
        each.laddr
        for child in psutil.Process().children(recursive=True)
        if "--no-browser" in child.cmdline()
        for each in child.net_connections()
        if each.status == psutil.CONN_LISTEN
    ]
    assert listening == [("127.0.0.1", urlsplit(address).port)]


@pytest.mark.parametrize("host", ["127.0.0.1:{port}", "localhost:{port}"])
def test_its_own_page_is_answered(address, host):
    own = {"Host": host, "Origin": f"http://{host}"}
    assert ask(address, "/favicon.ico", own)[0] == 200
    assert ask(address, SOCKET, UPGRADE | own)[0] == 101


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.invalid:{port}"},
        {"Host": "other.invalid:{port}", "Origin": "http://other.invalid:{port}"},
        {"Host": "localhost.other.invalid:{port}"},
        {"Host": "127.0.0.1"},
        {"Origin": "http://other.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"},
    ],
    ids=str,
)
def test_other_names_and_origins_are_refused_on_the_websocket_too(address, headers):
    assert ask(address, "/", headers)[0] == 403
    assert ask(address, SOCKET.replace("=websocket", "=polling"), headers)[0] == 403
    assert ask(address, SOCKET, UPGRADE | headers)[0] == 403


def test_the_page_names_no_other_site_and_forbids_the_browser_to_load_one(address):
    status, headers, page = ask(address)
    assert status == 200
    assert not re.findall(r"""(?:src=|href=|url\()["']?(?:https?:)?//""", page)
    policy = dict(rule.split(" ", 1) for rule in headers["Content-Security-Policy"].split("; "))
    assert (policy["default-src"], policy["frame-ancestors"]) == ("'self'", "'none'")
    sources = {each for rule in policy.values() for each in rule.split() if each[0] != "'"}
    assert sources == {"data:", "blob:", f"ws://{urlsplit(address).netloc}"}


def test_an_upload_past_the_limit_is_refused_before_it_is_read(address):
    path = re.search(r"/_nicegui/client/[\w-]+/upload/\d+", ask(address)[2])[0]
    assert ask(address, path, {"Content-Length": "0"}, "POST")[0] == 200
    assert ask(address, path, {"Content-Length": str(LARGEST_UPLOAD + 10**5)}, "POST")[0] == 413
    assert ask(address, path, {"Transfer-Encoding": "chunked"}, "POST")[0] == 411


def test_a_port_in_use_is_named(address, command):
    done = command("app", "--no-browser", "--port", urlsplit(address).port)
    assert done.returncode == 2 and "cannot be used" in done.stderr


def test_without_the_extra_the_command_prints_the_line_to_install(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "nicegui", None)
    done = command("app")
    assert done.returncode == 2 and 'pip install "springfem[app]"' in done.stderr


@pytest.fixture
def drawing(tmp_path, monkeypatch):
    """A good DXF on the machine: beside the uploaded case, and in the working folder."""
    monkeypatch.chdir(tmp_path)
    return Path(shutil.copy(EXAMPLES / "clover_outline.dxf", tmp_path / "part.dxf"))


@pytest.mark.parametrize("name", ["{whole}", "part.dxf", "../{folder}/part.dxf"])
@pytest.mark.parametrize(
    "text",
    [
        CLOVER.replace("[load]", "outline = 'NAME'\n[load]"),
        CLOVER.replace("[load]", "\" OutLine\" = 'NAME'\n[load]"),
        CLOVER + "[[stack.sets]]\noutline = 'NAME'",
        CLOVER + "[[Stack.SETS]]\nseries = 2\n[[Stack.SETS]]\nOUTLINE = 'NAME'",
    ],
    ids=["spring", "spelling", "sets", "sets' spelling"],
)
def test_an_uploaded_case_cannot_name_a_file_on_the_machine(drawing, text, name):
    case = drawing.with_name("case.toml")
    case.write_text(text.replace("NAME", name.format(whole=drawing, folder=drawing.parent.name)))
    draft = Draft.new("disc").opened(case)
    with pytest.raises(springfem.InputError, match=r'"part\.dxf" has not been loaded'):
        draft.case()
    upload = Uploads(drawing.parent).store("part.dxf", drawing.read_bytes())
    parts = draft.with_file("spring.outline", upload).case().family.parts
    assert parts[-1].spring.outline == str(upload)


def test_a_typed_case_cannot_either(drawing):
    drawing.with_name("case.toml").write_text(CLOVER)
    draft = Draft.from_command_line(drawing.with_name("case.toml"))
    for key, value in ("spring.outline", str(drawing)), ("stack.sets", [{"Outline": "part.dxf"}]):
        with pytest.raises(springfem.InputError, match="has not been loaded"):
            draft.with_value(key, value).case()


@pytest.mark.parametrize("name", ["../../a.dxf", "C:\\parts\\a.dxf", "..", "a\0b", "é" * 999])
def test_an_upload_stays_in_its_folder_whatever_its_name(tmp_path, name):
    path = Uploads(tmp_path).store(name, b"x")
    assert path.resolve().parent.parent == tmp_path.resolve() and path.read_bytes() == b"x"


def test_a_name_with_markup_stays_text_in_every_view():
    name = '"><script>go()</script>'
    draft = Draft.new("disc").with_value("name", name)
    result = springfem.formula(draft.case())
    kept = views.KeptDesign(name, "#000", draft, result)
    curve = springfem.MeasuredCurve([0, 1], [0, 1], [False, False], "<script>", (name,))
    for html in (
        views.verdict(result, "mm"),
        views.force_curve(result, "mm", [kept], None),
        views.kept_design(kept, "mm"),
        views.measurement(curve, None, "mm"),
    ):
        assert "<script" not in html and "&lt;script&gt;" in html
