//! TLS for the listener, and the one provider that all TLS in the process uses.

use std::path::Path;
use std::sync::Arc;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::TlsAcceptor;

use crate::SetupError;

#[allow(deprecated, reason = "ring builds with a C compiler alone; for post-quantum key exchange, end TLS in a proxy")]
pub(crate) fn choose_provider() {
    // It fails only when the choice is already made.
    drop(rustls::crypto::ring::default_provider().install_default());
}

pub(crate) fn acceptor(certificate: &Path, key: &Path) -> Result<TlsAcceptor, SetupError> {
    #[allow(deprecated, reason = "as in `choose_provider`")]
    let builder = {
        choose_provider();
        rustls::ServerConfig::builder()
    };
    let unusable = |setting, cause: &dyn std::fmt::Display| {
        SetupError::Refused(format!("setting `{setting}`: {cause}. Name PEM files that belong together"))
    };
    let chain = CertificateDer::pem_file_iter(certificate)
        .and_then(Iterator::collect)
        .map_err(|cause| unusable("tls_cert", &cause))?;
    let key = PrivateKeyDer::from_pem_file(key).map_err(|cause| unusable("tls_key", &cause))?;
    let config = builder.with_no_client_auth().with_single_cert(chain, key);
    Ok(Arc::new(config.map_err(|cause| unusable("tls_cert", &cause))?).into())
}
