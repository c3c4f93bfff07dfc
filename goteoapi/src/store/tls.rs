//! The one provider that all TLS in the process uses.

#[allow(deprecated, reason = "ring builds with a C compiler alone; for post-quantum key exchange, end TLS in a proxy")]
pub(crate) fn choose_provider() {
    // It fails only when the choice is already made.
    drop(rustls::crypto::ring::default_provider().install_default());
}
