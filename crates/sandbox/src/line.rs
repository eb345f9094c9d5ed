//! A bot's connection as the world knows it, and the requests that come over it.

use tokio::sync::mpsc;

/// The way to one connection. Answers and updates share it, so they keep their order.
#[derive(Clone)]
pub struct Line {
    pub dc: i32,
    bodies: mpsc::UnboundedSender<Option<Vec<u8>>>,
}

impl Line {
    /// A `None` among the bodies ends the connection.
    pub fn new(dc: i32, bodies: mpsc::UnboundedSender<Option<Vec<u8>>>) -> Self {
        Self { dc, bodies }
    }

    pub fn send(&self, body: Vec<u8>) {
        let _ = self.bodies.send(Some(body));
    }

    pub fn hang_up(self) {
        let _ = self.bodies.send(None);
    }

    pub fn is_open(&self) -> bool {
        !self.bodies.is_closed()
    }
}

/// A request as it came.
pub struct Question {
    pub bot: i64,
    pub line: Line,
    pub id: i64,
    pub body: Vec<u8>,
}
