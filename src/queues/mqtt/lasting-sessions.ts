import { connectMqtt, roundTrip } from './client.ts';

export const MOSQUITTO_LOG = '$SYS/broker/log/N';
const NEVER_EXPIRES = 0xffff_ffff;

/** Follows Mosquitto's log to know the sessions for which it keeps messages while their client is away. */
export class LastingSessions {
  readonly #sessions = new Map<string, { isAway: boolean; version: 4 | 5 }>();

  read(line: string): void {
    const [, id, protocol, clean] = /^New client connected from \S+ as (.+) \(p(\d+), c(\d)/.exec(line) ?? [];
    if (id !== undefined) {
      if (clean === '0') this.#sessions.set(id, { isAway: false, version: protocol === '5' ? 5 : 4 });
      else this.#sessions.delete(id);
      return;
    }
    for (const [known, session] of this.#sessions) {
      if (line.startsWith(`Client ${known} `) || line.includes(` client ${known}, disconnecting`))
        session.isAway = true;
    }
  }

  get connected(): string[] {
    return [...this.#sessions].flatMap(([id, { isAway }]) => (isAway ? [] : [id]));
  }

  /** Takes delivery in each absent client's place, which keeps its subscriptions. */
  async drain(url: URL): Promise<void> {
    for (const [clientId, { isAway, version }] of [...this.#sessions]) {
      if (!isAway) continue;
      let deliveries = 0;
      let isKept = false;
      const properties = version === 5 ? { sessionExpiryInterval: NEVER_EXPIRES } : undefined;
      const client = await connectMqtt(url, { clientId, clean: false, protocolVersion: version, properties }, (made) =>
        made.on('packetreceive', (packet) => {
          if (packet.cmd === 'connack') isKept = packet.sessionPresent;
          if (packet.cmd === 'publish' || packet.cmd === 'pubrel') deliveries++;
        }),
      );
      for (let before = -1; before !== deliveries; ) {
        before = deliveries;
        await roundTrip(client);
      }
      // It had expired. Told that it has a session, its client would not subscribe again.
      await client.endAsync(false, isKept || version === 4 ? {} : { properties: { sessionExpiryInterval: 0 } });
    }
  }
}
