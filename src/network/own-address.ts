import { createServer, isIP } from 'node:net';

/** Whether this is an IP address of ours. The list of interfaces leaves out a bridge that nothing has joined yet. */
export function canListenOn(address: string): Promise<boolean> {
  if (!isIP(address)) return Promise.resolve(false);
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy());
    server.once('error', () => resolve(false));
    server.listen({ host: address, port: 0, exclusive: true }, () => server.close(() => resolve(true)));
  });
}
