//! Takes connections, and keeps a slow or a rude client from being in anyone's way.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{self, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

const MOST_CONNECTIONS: usize = 256;
/// For a request's head, and for each piece of its body.
pub const LONGEST_SILENCE: Duration = Duration::from_secs(30);
const LINGER: Duration = Duration::from_secs(10);
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(200);

/// The address of ours that a request came to.
#[derive(Clone, Copy)]
pub struct ReachedAt(pub IpAddr);

pub async fn serve(listener: TcpListener, router: Router) {
    let places = Arc::new(Semaphore::new(MOST_CONNECTIONS));
    while let Ok(place) = Arc::clone(&places).acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else {
            sleep(PAUSE_AFTER_FAILURE).await;
            continue;
        };
        let router = router.clone();
        tokio::spawn(async move {
            let _ = answer(stream, router).await;
            drop(place);
        });
    }
}

async fn answer(mut stream: TcpStream, router: Router) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let (reached_at, router) =
        (ReachedAt(stream.local_addr()?.ip()), TowerToHyperService::new(router));
    let service = service_fn(move |mut request| {
        request.extensions_mut().insert(reached_at);
        router.call(request)
    });
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(LONGEST_SILENCE)
        .serve_connection(TokioIo::new(&mut stream), service);
    let _ = connection.await;
    // Closing on unread bytes would reset the connection, and a client that is still sending would
    // never see why it was refused.
    let _ = stream.shutdown().await;
    timeout(LINGER, io::copy(&mut stream, &mut io::sink())).await?.map(drop)
}
