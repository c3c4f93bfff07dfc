//! The listener. It is ours, not poem's, because poem cannot time out a client that sends or reads slowly.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::{GracefulShutdown, Watcher};
use poem::http::uri::Scheme;
use poem::web::{LocalAddr, RemoteAddr};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::Semaphore;
use tokio_io_timeout::TimeoutStream;
use tokio_rustls::TlsAcceptor;

use super::{middleware, router};
use crate::model::repeats::Repeats;
use crate::{App, SetupError};

/// The longest wait for running requests and exports at a stop, beyond `request_timeout`.
const DRAIN_MARGIN: Duration = Duration::from_secs(15);
/// The pause after a failed `accept`, which mostly means that no file descriptor is free.
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);
/// Connections that the kernel holds until they are accepted.
const BACKLOG: u32 = 4096;

/// Bytes that may wait unsent in the kernel. It would take megabytes, and then ask for nothing until a third had gone:
/// a slow reader would look like one that has stopped.
#[cfg(target_os = "linux")]
const MAX_UNSENT_BYTES: u32 = 32 * 1024;

pub(crate) struct Server {
    listener: TcpListener,
    url: String,
    service: Arc<Service>,
}

struct Service {
    app: App,
    router: poem::Route,
    tls: Option<TlsAcceptor>,
}

async fn listen(address: &str) -> std::io::Result<TcpListener> {
    let address = tokio::net::lookup_host(address).await?.next().ok_or(std::io::ErrorKind::AddrNotAvailable)?;
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

impl Server {
    pub async fn bind(app: &App, address: &str, tls: Option<TlsAcceptor>) -> Result<Self, SetupError> {
        let settings = app.settings();
        let failed = || SetupError::io(format!("listen on {address} (choose a free HOST:PORT with --bind)"));
        let listener = listen(address).await.map_err(failed())?;
        let scheme = if tls.is_some() { "https" } else { "http" };
        let url = format!("{scheme}://{}{}", listener.local_addr().map_err(failed())?, settings.site.base_path);
        Ok(Self { listener, url, service: Arc::new(Service { app: app.clone(), router: router(app), tls }) })
    }

    pub fn url(&self) -> &str {
        &self.url
    }

    pub async fn run(self, stop: impl Future<Output = ()>) {
        let settings = self.service.app.settings();
        let graceful = Arc::new(GracefulShutdown::new());
        // On a worker, a new connection is served by the thread that woke for it.
        let accepting = tokio::spawn(self.service.clone().accept(self.listener, graceful.clone()));
        stop.await;
        self.service.app.is_stopping().send_replace(true);
        accepting.abort();
        drop(accepting.await);
        let Some(graceful) = Arc::into_inner(graceful) else { return };
        tracing::info!("stopping; running requests may finish");
        if tokio::time::timeout(settings.request_timeout + DRAIN_MARGIN, graceful.shutdown()).await.is_err() {
            tracing::warn!("stopped with requests still running");
        }
    }
}

impl Service {
    async fn accept(self: Arc<Self>, listener: TcpListener, graceful: Arc<GracefulShutdown>) {
        let slots = Arc::new(Semaphore::new(self.app.settings().max_connections));
        while let Ok(slot) = slots.clone().acquire_owned().await {
            match listener.accept().await {
                Ok((stream, peer)) => {
                    let connection = self.clone().connect(stream, peer, graceful.watcher());
                    tokio::spawn(async move { (connection.await, slot) });
                }
                Err(cause) => {
                    static FAILURES: Repeats = Repeats::new();
                    if let Some(times) = FAILURES.count() {
                        tracing::warn!(%cause, times, "cannot accept a connection");
                    }
                    tokio::time::sleep(ACCEPT_PAUSE).await;
                }
            }
        }
    }

    async fn connect(self: Arc<Self>, stream: TcpStream, peer: SocketAddr, watcher: Watcher) {
        let timeout = self.app.settings().client_timeout;
        drop(stream.set_nodelay(true));
        #[cfg(target_os = "linux")]
        drop(socket2::SockRef::from(&stream).set_tcp_notsent_lowat(MAX_UNSENT_BYTES));
        let mut stream = TimeoutStream::new(stream);
        stream.set_write_timeout(Some(timeout));
        let stream = Box::pin(stream);
        match self.tls.clone() {
            None => self.converse(stream, peer, watcher).await,
            Some(tls) => {
                if let Ok(Ok(stream)) = tokio::time::timeout(timeout, tls.accept(stream)).await {
                    self.converse(stream, peer, watcher).await;
                }
            }
        }
    }

    async fn converse(
        self: Arc<Self>,
        stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
        peer: SocketAddr,
        watcher: Watcher,
    ) {
        let mut http = hyper::server::conn::http1::Builder::new();
        http.timer(TokioTimer::new())
            .header_read_timeout(self.app.settings().client_timeout)
            .max_buf_size(middleware::MAX_HEAD_BYTES)
            .half_close(true);
        let answer = hyper::service::service_fn(move |request| {
            let service = self.clone();
            async move {
                let request =
                    poem::Request::from((request, LocalAddr::default(), RemoteAddr(peer.into()), Scheme::HTTP));
                Ok::<_, Infallible>(hyper::Response::from(
                    middleware::handle(&service.app, &service.router, request).await,
                ))
            }
        });
        if let Err(cause) = watcher.watch(http.serve_connection(TokioIo::new(stream), answer)).await {
            tracing::debug!(%cause, "a connection ended early");
        }
    }
}
