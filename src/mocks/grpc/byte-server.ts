import { createServer, type Socket } from 'node:net';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { listen } from '../../network/listen.ts';
import { ignoreDistantDeadlines } from './distant-deadlines.ts';
import type { ByteStream } from './served-call.ts';

const asBytes = (bytes: Buffer): Buffer => bytes;

/** Serves every method name, as a stream of bytes both ways. */
export class ByteServer {
  readonly #grpc: Server;
  readonly #listener = createServer();
  readonly #sockets = new Set<Socket>();

  constructor(serve: (method: string, stream: ByteStream) => void, largestMessage: number) {
    this.#grpc = new Server({ 'grpc.enable_channelz': 0, 'grpc.max_receive_message_length': largestMessage });
    // grpc-js has no hook for a method that was not registered, so its table registers each one when first asked.
    const { handlers } = this.#grpc as unknown as { handlers: Map<string, unknown> };
    const find = handlers.get.bind(handlers);
    handlers.get = (path) => {
      this.#grpc.register(path, (stream: ByteStream) => serve(path.slice(1), stream), asBytes, asBytes, 'bidi');
      return find(path);
    };
    ignoreDistantDeadlines(this.#grpc);
    const injector = this.#grpc.createConnectionInjector(ServerCredentials.createInsecure());
    this.#listener.on('connection', (socket) => {
      this.#sockets.add(socket.on('close', () => this.#sockets.delete(socket)));
      injector.injectConnection(socket);
    });
  }

  listen(host: string, port: number | undefined, owner: string): Promise<number> {
    return listen(this.#listener, host, port, owner);
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#listener.close(resolve));
    this.#grpc.forceShutdown();
    for (const socket of this.#sockets) socket.destroy();
    await closed;
  }
}
