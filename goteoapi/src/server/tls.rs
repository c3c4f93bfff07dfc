//! TLS for the listener.

use std::path::Path;
use std::sync::Arc;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::TlsAcceptor;

use crate::SetupError;
use crate::store::tls::choose_provider;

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
