//! The frame of the core's few pages. They have no script, and cannot be framed.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use poem::http::header;

use super::Reply;

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; frame-ancestors 'none'";
const STYLE: &str = "body{font:16px/1.5 system-ui,sans-serif;background:#f4f6f7;color:#1c2b30;margin:0}\
    main{max-width:24rem;margin:10vh auto;padding:1.5rem 2rem;background:#fff;border-radius:12px;box-shadow:0 1px 6px #0002}\
    h1{font-size:1.3rem}label{display:block;margin:1rem 0}input,button{font:inherit;padding:.5rem .9rem;border:1px solid #6b7c82;border-radius:6px}\
    input{display:block;width:100%;box-sizing:border-box}button{background:#fff;margin-right:.5rem;cursor:pointer}\
    button[value=allow]{background:#0b6e75;color:#fff}[role=alert]{color:#a4262c}a{color:#0b6e75}li{margin:.7rem 0}strong{overflow-wrap:anywhere}";

pub(crate) fn plain_page(language: &str, title: &str, content: Markup) -> Reply {
    let page = html! {
        (DOCTYPE)
        html lang=(language) {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(STYLE)) }
            }
            body { main { (content) } }
        }
    };
    Reply::document("text/html; charset=utf-8", page.into_string())
        .header(header::CONTENT_SECURITY_POLICY.as_str(), POLICY)
        .header(header::X_FRAME_OPTIONS.as_str(), "DENY")
        .header(header::REFERRER_POLICY.as_str(), "same-origin")
}
