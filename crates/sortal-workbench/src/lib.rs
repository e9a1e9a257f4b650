//! Internal to Sortal: no stable interface.
//!
//! The workbench: one page, and the server behind it. The page holds all that the user has chosen, and each request
//! names what it wants from the sentence up, so the same requests serve again after the grammar has changed. All
//! drawing is done here, by `sortal-draw`; the page only places the drawings and reports clicks.

mod api;
mod assets;
mod http;
mod project;
mod session;
mod treebank;

use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;

pub use project::Project;
pub use treebank::Desk;

/// A workbench that has its port.
pub struct Server {
    listener: TcpListener,
}

impl Server {
    /// Listens on the loopback address. Port zero is any free one.
    pub fn bind(port: u16) -> io::Result<Self> {
        TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map(|listener| Self { listener })
    }

    pub fn address(&self) -> io::Result<SocketAddr> {
        self.listener.local_addr()
    }

    /// Serves until the process ends.
    pub fn run(self, project: Project) -> io::Result<()> {
        http::serve(self.listener, Arc::new(project))
    }
}
