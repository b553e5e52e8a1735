import { connect, type Socket } from 'node:net';

const FRAME = { response: 0, error: 1, message: 2 };
/** A message starts with a timestamp (8 bytes), a count of attempts (2) and an id (16). */
const ID_AT = 10;
const BODY_AT = 26;

export interface Subscriber {
  received(body: Buffer): void;
  lost(reason: unknown): void;
}

/** Reads one channel of one topic over nsqd's TCP protocol. Returns once the channel exists. */
export function subscribe(
  host: string,
  port: number,
  topicAndChannel: string,
  subscriber: Subscriber,
): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const socket = connect({ host, port, noDelay: true });
    const fail = (reason: unknown): void => {
      socket.destroy();
      reject(reason);
      subscriber.lost(reason);
    };
    socket.on('error', fail).on('close', () => fail(new Error('nsqd closed the connection')));

    // Unbuffered, so that a message is here as soon as nsqd has it.
    const identity = Buffer.from(JSON.stringify({ client_id: 'coldframe', output_buffer_size: -1 }));
    const size = Buffer.alloc(4);
    size.writeUInt32BE(identity.length);
    socket.write(
      Buffer.concat([Buffer.from('  V2IDENTIFY\n'), size, identity, Buffer.from(`SUB ${topicAndChannel}\n`)]),
    );

    let answersDue = 2;
    readFrames(socket, (type, data) => {
      if (type === FRAME.message) {
        subscriber.received(Buffer.from(data.subarray(BODY_AT)));
        socket.write(`FIN ${data.toString('latin1', ID_AT, BODY_AT)}\n`);
      } else if (type === FRAME.error) {
        if (!data.includes('E_FIN_FAILED')) fail(new Error(`nsqd answered ${data}`));
      } else if (String(data) === '_heartbeat_') socket.write('NOP\n');
      else if (--answersDue === 0) socket.write('RDY 100\n', () => resolve(socket));
    });
  });
}

function readFrames(socket: Socket, onFrame: (type: number, data: Buffer) => void): void {
  let unread = Buffer.alloc(0);
  socket.on('data', (chunk) => {
    unread = Buffer.concat([unread, chunk]);
    while (unread.length >= 8 && unread.length >= 4 + unread.readUInt32BE(0)) {
      const end = 4 + Math.max(4, unread.readUInt32BE(0));
      onFrame(unread.readUInt32BE(4), unread.subarray(8, end));
      unread = unread.subarray(end);
    }
  });
}
