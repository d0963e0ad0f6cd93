"""Certificates, and what to tell someone with a phone. The machine's addresses are made up."""

import datetime
import os
import socket
from ipaddress import ip_address

import ifaddr
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import serialization

from navproto.errors import InputError
from navproto.server import certificate
from navproto.server.addresses import advice_for_phones, names_for
from navproto.server.certificate import given_certificate, own_certificate


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    ips = [ifaddr.IP(ip, 24, "") for ip in ("127.0.0.1", "192.0.2.7", "169.254.0.9", ("2001:db8::7", 0, 0))]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: [ifaddr.Adapter("wifi", "wifi", ips)])
    monkeypatch.setattr(socket, "gethostname", lambda: "Laptop")
    monkeypatch.setenv("NAVPROTO_HOME", str(tmp_path))
    return tmp_path / "https"


def made(folder, names):
    own_certificate(names)
    return x509.load_pem_x509_certificate((folder / "cert.pem").read_bytes())


def test_the_certificate_is_one_that_phones_take(folder):
    cert = made(folder, names_for("0.0.0.0"))
    names, uses = (
        cert.extensions.get_extension_for_class(kind).value
        for kind in (x509.SubjectAlternativeName, x509.ExtendedKeyUsage)
    )
    assert {str(name.value) for name in names} == {
        "localhost",
        "laptop",
        "laptop.local",
        "127.0.0.1",
        "::1",
        "192.0.2.7",
    }
    assert list(uses) == [x509.ExtendedKeyUsageOID.SERVER_AUTH]
    assert (cert.not_valid_after_utc - cert.not_valid_before_utc).days < 398
    assert os.name == "nt" or (folder / "key.pem").stat().st_mode & 0o077 == 0


def test_it_is_kept_until_it_no_longer_serves(folder, monkeypatch):
    names, more = {"localhost"}, {"localhost", ip_address("192.0.2.8")}
    first = made(folder, names)
    assert made(folder, names) == first != (second := made(folder, more))
    assert made(folder, names) == second
    for damaged in ("key.pem", "cert.pem"):
        before = made(folder, names)
        (folder / damaged).write_text("x")
        assert made(folder, names) != before
    monkeypatch.setattr(certificate, "_LIFETIME", datetime.timedelta(days=1))
    assert made(folder, {"expired"}) != made(folder, {"expired"})


def test_a_wrong_key_is_explained(folder, tmp_path):
    cert, key = folder / "cert.pem", folder / "key.pem"
    own_certificate({"other"})
    other = key.rename(tmp_path / "other.pem")
    own_certificate({"localhost"})
    form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.BestAvailableEncryption(b"x")
    (locked := tmp_path / "locked.pem").write_bytes(
        serialization.load_pem_private_key(key.read_bytes(), None).private_bytes(*form)
    )
    for files, cause in [
        ((cert, tmp_path / "none.pem"), "Cannot read .*none.pem.*--key"),
        ((cert, other), "does not match"),
        ((cert, locked), "is encrypted"),
        ((key, cert), "holds no certificate"),
        ((cert, cert), "holds no private key"),
    ]:
        with pytest.raises(InputError, match=cause):
            given_certificate(*files)


@pytest.mark.parametrize("flag", ["--cert", "--key"])
def test_a_certificate_and_its_key_go_together(cli, flag):
    done = cli("serve", "nowhere", flag, "file.pem")
    assert (done.returncode, "--cert and --key" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("https://0.0.0.0:8000/", "open https://192.0.2.7:8000/"),
        ("https://[::]:8000/", "open https://[2001:db8::7]:8000/"),
        ("https://car.test:8000/", "open https://car.test:8000/"),
        ("https://127.0.0.1:8000/", "--host 0.0.0.0"),
        ("https://localhost:8000/", "--host 0.0.0.0"),
        ("http://0.0.0.0:8000/", "add --https"),
    ],
)
def test_the_advice_for_a_phone(url, expected):
    [advice] = advice_for_phones(url, is_self_signed=False)
    assert expected in advice
    assert ("will warn" in advice_for_phones(url, is_self_signed=True)[-1]) == url.startswith("https")
