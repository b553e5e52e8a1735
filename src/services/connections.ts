import { attemptInTurn } from '../errors/attempt-all.ts';

export interface Connection {
  close(): unknown;
}

/** The tester's clients of one service. */
export class Connections {
  readonly #open = new Map<string, Connection>();

  get<T extends Connection>(key: string, open: () => T): T {
    const connection = (this.#open.get(key) as T | undefined) ?? open();
    this.#open.set(key, connection);
    return connection;
  }

  closeAll(): Promise<void> {
    const open = [...this.#open.values()];
    this.#open.clear();
    return attemptInTurn(open.map((connection) => () => connection.close()));
  }
}
