//! The page's files. They are inside the executable, so no request makes the server read a file.

macro_rules! assets {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("../assets/", $name)))),*] };
}

const ASSETS: &[(&str, &str)] = &assets![
    "index.html",
    "icon.svg",
    "style.css",
    "api.js",
    "chart.js",
    "definition.js",
    "dom.js",
    "explanation.js",
    "forks.js",
    "generation.js",
    "lookup.js",
    "main.js",
    "matrix.js",
    "mrs.js",
    "panes.js",
    "readings.js",
    "semantics.js",
    "trace.js",
    "tree.js",
    "treebank.html",
    "treebank.css",
    "treebank.js",
    "treebank-api.js",
    "treebank-item.js",
    "welcome.js",
];

/// The media type and the text of the file at a request's path.
pub fn find(path: &str) -> Option<(&'static str, &'static str)> {
    let wanted = if path == "/" { "index.html" } else { path.strip_prefix('/')? };
    let &(name, text) = ASSETS.iter().find(|&&(name, _)| name == wanted)?;
    let media_type = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Some((media_type, text))
}
