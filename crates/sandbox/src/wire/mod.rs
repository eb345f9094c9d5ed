//! MTProto over TCP: frames, encrypted packets, containers and pings. Requests go on to `rpc`.

mod cipher;

use std::{io::Read, sync::Arc};

use cipher::AuthKey;
use grammers_crypto::DequeBuffer;
use grammers_mtproto::transport::{Error, Full, Transport};
use grammers_tl_types::{Cursor, Deserializable, Identifiable, Serializable, enums, functions, types};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpStream},
    sync::mpsc,
    task::JoinSet,
};

use crate::{
    Refusal, Shared,
    line::{Line, Question},
    rpc::Request,
    world::{World, system_time},
};

const RPC_RESULT: u32 = 0xf35c_6d01;
const CONTAINER: u32 = 0x73f1_f8dc;
const GZIP_PACKED: u32 = 0x3072_cfa1;
const UNKNOWN_KEY: i32 = -404;
const LONGEST_REQUEST: u64 = 1 << 20;

impl Question {
    pub fn answer(self, world: &mut World) {
        let Some(answer) = (Request { world, bot: self.bot, line: &self.line }).answer(&self.body) else {
            return world.unanswered.push(self);
        };
        let answer = answer.unwrap_or_else(|Refusal { code: error_code, name: error_message }| {
            enums::RpcError::from(types::RpcError { error_code, error_message }).to_bytes()
        });
        self.line.send([RPC_RESULT.to_bytes(), self.id.to_bytes(), answer].concat());
    }
}

pub async fn serve(listener: TcpListener, shared: Arc<Shared>) {
    let mut connections = JoinSet::new();
    while let Ok((socket, _)) = listener.accept().await {
        while connections.try_join_next().is_some() {}
        let shared = Arc::clone(&shared);
        connections.spawn(async move {
            converse(socket, &shared).await;
            // Wakes whoever waits for a bot to go offline.
            shared.change(|_| ());
        });
    }
}

struct Client {
    bot: i64,
    key: AuthKey,
    line: Line,
    session: i64,
    sent: i64,
}

/// Ends at the first thing that is not MTProto.
async fn converse(mut socket: TcpStream, shared: &Shared) -> Option<()> {
    socket.set_nodelay(true).ok()?;
    let (bodies, mut outgoing) = mpsc::unbounded_channel();
    let (mut transport, mut received) = (Full::new(), Vec::with_capacity(1 << 14));
    let mut client: Option<Client> = None;
    while !shared.world.lock().is_down {
        tokio::select! {
            body = outgoing.recv() => {
                let body: Vec<u8> = body.flatten()?;
                let packet = client.as_mut()?.pack(&body);
                write_frame(&mut socket, &mut transport, &packet).await?;
            }
            read = socket.read_buf(&mut received) => {
                read.ok().filter(|&length| length > 0)?;
                while let Some(packet) = next_frame(&mut transport, &mut received).ok()? {
                    client = client.or_else(|| Client::recognise(&packet, shared, &bodies));
                    let Some(client) = &mut client else {
                        return write_frame(&mut socket, &mut transport, &UNKNOWN_KEY.to_le_bytes()).await;
                    };
                    client.receive(&packet, shared)?;
                }
            }
        }
    }
    None
}

fn next_frame(transport: &mut Full, received: &mut Vec<u8>) -> Result<Option<Vec<u8>>, Error> {
    let found = match transport.unpack(received) {
        Err(Error::MissingBytes) => return Ok(None),
        found => found?,
    };
    let packet = received[found.data_range].to_vec();
    received.drain(..found.next_offset);
    Ok(Some(packet))
}

async fn write_frame(socket: &mut TcpStream, transport: &mut Full, packet: &[u8]) -> Option<()> {
    let mut frame = DequeBuffer::with_capacity(packet.len() + 4, 8);
    frame.extend(packet);
    transport.pack(&mut frame);
    socket.write_all(frame.as_ref()).await.ok()
}

impl Client {
    /// The key that sealed a packet tells both the bot and the data centre that it dialled.
    fn recognise(
        packet: &[u8],
        shared: &Shared,
        bodies: &mpsc::UnboundedSender<Option<Vec<u8>>>,
    ) -> Option<Self> {
        let bots: Vec<_> = shared.world.lock().bots.keys().copied().collect();
        let mut keys =
            bots.into_iter().flat_map(|bot| (1..=5).map(move |dc| (bot, dc, AuthKey::of(bot, dc))));
        let (bot, dc, key) = keys.find(|(.., key)| key.sealed(packet))?;
        Some(Self { bot, key, line: Line::new(dc, bodies.clone()), session: 0, sent: 0 })
    }

    fn receive(&mut self, packet: &[u8], shared: &Shared) -> Option<()> {
        let plain = self.key.open(packet)?;
        let mut cursor = Cursor::from_slice(&plain);
        let (_salt, session) = (i64::deserialize(&mut cursor).ok()?, i64::deserialize(&mut cursor).ok()?);
        self.session = session;
        self.read_message(&mut cursor, shared)
    }

    fn read_message(&self, cursor: &mut Cursor<'_>, shared: &Shared) -> Option<()> {
        let (id, _sequence) = (i64::deserialize(cursor).ok()?, i32::deserialize(cursor).ok()?);
        let length = u64::from(u32::deserialize(cursor).ok()?);
        let mut body = vec![0; length.min(LONGEST_REQUEST) as usize];
        cursor.read_exact(&mut body).ok()?;
        self.dispatch(id, &body, shared)
    }

    fn dispatch(&self, id: i64, body: &[u8], shared: &Shared) -> Option<()> {
        let mut cursor = Cursor::from_slice(body);
        match u32::deserialize(&mut cursor).ok()? {
            CONTAINER => (0..u32::deserialize(&mut cursor).ok()?)
                .try_for_each(|_| self.read_message(&mut cursor, shared))?,
            GZIP_PACKED => {
                let (packed, mut body) = (Vec::<u8>::deserialize(&mut cursor).ok()?, Vec::new());
                flate2::read::GzDecoder::new(packed.as_slice())
                    .take(LONGEST_REQUEST)
                    .read_to_end(&mut body)
                    .ok()?;
                self.dispatch(id, &body, shared)?;
            }
            types::MsgsAck::CONSTRUCTOR_ID => {}
            functions::Ping::CONSTRUCTOR_ID | functions::PingDelayDisconnect::CONSTRUCTOR_ID => {
                let pong = types::Pong { msg_id: id, ping_id: i64::deserialize(&mut cursor).ok()? };
                self.line.send(enums::Pong::from(pong).to_bytes());
            }
            _ => shared.change(|world| {
                Question { bot: self.bot, line: self.line.clone(), id, body: body.into() }.answer(world)
            }),
        }
        Some(())
    }

    /// A server's message ids are odd and rising, with the time in their upper half.
    fn pack(&mut self, body: &[u8]) -> Vec<u8> {
        self.sent += 1;
        let (salt, id) = (0i64, (i64::from(system_time()) << 32) + 4 * self.sent + 1);
        let (sequence, length) = (2 * self.sent as i32 - 1, body.len() as i32);
        let header =
            [salt.to_bytes(), self.session.to_bytes(), id.to_bytes(), sequence.to_bytes(), length.to_bytes()];
        self.key.seal([header.concat().as_slice(), body].concat())
    }
}
