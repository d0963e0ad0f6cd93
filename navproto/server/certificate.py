"""The certificate for https: the user's, or one that this machine signs for itself."""

import contextlib
import datetime
import ssl
from pathlib import Path
from typing import NoReturn

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID
from filelock import FileLock

from ..base.atomic import replacing
from ..base.home import home_folder
from ..errors import InputError, StoreError
from .addresses import Address

# Apple's systems refuse a certificate that lasts over 825 days, and a public one over 398.
_LIFETIME = datetime.timedelta(days=397)
# A phone's clock may be behind, and a certificate should outlast the drive.
_MARGIN = datetime.timedelta(days=1)


def given_certificate(cert: Path, key: Path) -> ssl.SSLContext:
    def refuse_password() -> NoReturn:
        raise InputError(f"The key {key} is encrypted. Make a plain copy with `openssl pkey -in KEY -out COPY`.")

    for path, flag, label in ((cert, "--cert", "CERTIFICATE"), (key, "--key", "PRIVATE KEY")):
        try:
            text = path.read_bytes()
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}. Check {flag}.") from None
        if f"{label}-----".encode() not in text:
            raise InputError(f"{path} holds no {label.lower()} in PEM format. Check {flag}.")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(cert, key, refuse_password)
    except ssl.SSLError as error:
        if error.reason in ("KEY_VALUES_MISMATCH", "KEY_TYPE_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
            raise InputError(f"The key {key} does not match the certificate {cert}. Give its own key.") from None
        raise InputError(f"Cannot use {cert} with {key}: {error.reason or 'one is damaged'}. Make new ones.") from None
    return context


def own_certificate(names: set[str | Address]) -> ssl.SSLContext:
    """It is kept while it serves, since a phone warns again of each new one."""
    folder, now = home_folder() / "https", datetime.datetime.now(datetime.UTC)
    cert, key = folder / "cert.pem", folder / "key.pem"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(folder / "lock"):
            with contextlib.suppress(FileNotFoundError, ValueError, x509.ExtensionNotFound):
                if _serves(x509.load_pem_x509_certificate(cert.read_bytes()), names, now):
                    return given_certificate(cert, key)
            _make(cert, key, names, now)
            return given_certificate(cert, key)
    except OSError as error:
        raise StoreError(
            f"Cannot keep a certificate in {folder}: {error.strerror}. Set NAVPROTO_HOME to a folder you can write to."
        ) from None


def _serves(certificate: x509.Certificate, names: set[str | Address], now: datetime.datetime) -> bool:
    covered = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    is_valid = certificate.not_valid_before_utc <= now < certificate.not_valid_after_utc - _MARGIN
    return is_valid and names <= {name.value for name in covered}


def _make(cert: Path, key: Path, names: set[str | Address], now: datetime.datetime) -> None:
    """It is no authority's, so trusting it vouches for no other site."""
    secret, serial = ec.generate_private_key(ec.SECP256R1()), x509.random_serial_number()
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "navproto")])
    entries = [x509.DNSName(name) if isinstance(name, str) else x509.IPAddress(name) for name in sorted(names, key=str)]
    certificate = (
        x509.CertificateBuilder(subject, subject, secret.public_key(), serial)
        .not_valid_before(now - _MARGIN)
        .not_valid_after(now - _MARGIN + _LIFETIME)
        .add_extension(x509.SubjectAlternativeName(entries), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .sign(secret, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    with replacing(key) as temporary:
        temporary.touch(mode=0o600)
        temporary.write_bytes(
            secret.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        )
    with replacing(cert) as temporary:
        temporary.write_bytes(certificate.public_bytes(pem))
