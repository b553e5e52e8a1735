import { codeOf } from '../../errors/coldframe-error.ts';
import { callApi } from '../server/http-api.ts';

export interface QueueTotals {
  readonly name: string;
  readonly type?: string;
  readonly exclusive?: boolean;
  readonly arguments?: object;
  readonly messages_ready?: number;
  readonly messages_unacknowledged?: number;
}

interface Binding {
  readonly source: string;
  readonly routing_key: string;
  readonly arguments: object;
}

/** One virtual host, through RabbitMQ's management API: AMQP itself can list neither queues nor connections. */
export class VirtualHost {
  readonly #api: URL;
  readonly #name: string;

  constructor(api: URL, name: string) {
    this.#api = api;
    this.#name = encodeURIComponent(name);
  }

  /** With tracing on, so that a copy of every publish on every exchange can be had. */
  async prepare(user: string): Promise<void> {
    await this.#call('PUT', `vhosts/${this.#name}`, { tracing: true });
    const everything = { configure: '.*', write: '.*', read: '.*' };
    await this.#call('PUT', `permissions/${this.#name}/${encodeURIComponent(user)}`, everything);
  }

  /** Asks classic queues themselves, where the usual statistics are seconds old. */
  async queues(): Promise<QueueTotals[]> {
    return JSON.parse(await this.#call('GET', `queues/${this.#name}?disable_stats=true&enable_queue_totals=true`));
  }

  /** Deletes a stream, and declares it again with the same arguments and bindings. */
  async renewStream({ name, arguments: settings }: QueueTotals): Promise<void> {
    const queue = encodeURIComponent(name);
    const path = `queues/${this.#name}/${queue}`;
    const bindings: Binding[] = JSON.parse(await this.#call('GET', `${path}/bindings`));
    await this.#call('DELETE', path);
    await this.#call('PUT', path, { durable: true, arguments: { ...settings, 'x-queue-type': 'stream' } });
    // Every queue is bound to the nameless exchange.
    for (const { source, routing_key, arguments: matching } of bindings.filter(({ source }) => source)) {
      const binding = { routing_key, arguments: matching };
      await this.#call('POST', `bindings/${this.#name}/e/${encodeURIComponent(source)}/q/${queue}`, binding);
    }
  }

  async closeConnections(spared: string): Promise<void> {
    const all: { name: string; vhost: string }[] = JSON.parse(
      await this.#call('GET', 'connections?disable_stats=true'),
    );
    for (const { name, vhost } of all) {
      if (encodeURIComponent(vhost) !== this.#name || name === spared) continue;
      await this.#call('DELETE', `connections/${encodeURIComponent(name)}?disable_stats=true`).catch(unlessGone);
    }
  }

  /** While `work` runs, a queue drops each message that is put back, before another consumer can get it. */
  async droppingAll(work: () => Promise<void>): Promise<void> {
    // Unlike an ordinary policy, an operator's does not displace those of the services.
    const path = `operator-policies/${this.#name}/coldframe-reset`;
    await this.#call('PUT', path, {
      pattern: '^(?!amq\\.gen-)',
      'apply-to': 'queues',
      definition: { 'max-length': 0 },
    });
    try {
      await work();
    } finally {
      await this.#call('DELETE', path);
    }
  }

  async remove(): Promise<void> {
    // The server lists traced hosts by name, also after they are gone.
    await this.#call('PUT', `vhosts/${this.#name}`, { tracing: false });
    await this.#call('DELETE', `vhosts/${this.#name}`).catch(unlessGone);
  }

  #call(method: string, path: string, body?: object): Promise<string> {
    return callApi(this.#api, method, `/api/${path}`, body && JSON.stringify(body));
  }
}

function unlessGone(error: unknown): void {
  if (codeOf(error) !== '404') throw error;
}

/** The janitor's task. */
export default function removeVirtualHost({ api, name }: { api: string; name: string }): Promise<void> {
  return new VirtualHost(new URL(api), name).remove();
}
