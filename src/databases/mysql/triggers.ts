import { attemptInTurn } from '../../errors/attempt-all.ts';
import { type Connection, quoteName, quoteText, texts } from './connection.ts';

export interface Trigger {
  readonly name: string;
  readonly table: string;
  /** "INSERT", "UPDATE" or "DELETE"; MariaDB may list several. */
  readonly event: string;
  readonly sqlMode: string;
  readonly definition: string;
}

/** In the order in which they fire. */
export async function readTriggers(connection: Connection): Promise<Trigger[]> {
  const list = await connection.run(`
    select trigger_name, event_object_table, event_manipulation from information_schema.triggers
    where trigger_schema = database() order by action_order`);
  const triggers: Trigger[] = [];
  for (const [name = '', table = '', event = ''] of texts(list)) {
    const [[, sqlMode = '', definition = ''] = []] = texts(
      await connection.run(`show create trigger ${quoteName(name)}`),
    );
    triggers.push({ name, table, event, sqlMode, definition });
  }
  return triggers;
}

/** MySQL has no switch for triggers, so they are dropped and made again. Both commit any open transaction. */
export async function withoutTriggers(
  connection: Connection,
  triggers: readonly Trigger[],
  work: () => Promise<void>,
): Promise<void> {
  const dropped: Trigger[] = [];
  const dropAndWork = async (): Promise<void> => {
    for (const trigger of triggers) {
      await connection.run(`drop trigger ${quoteName(trigger.name)}`);
      dropped.push(trigger);
    }
    await work();
  };
  await attemptInTurn([dropAndWork, () => attemptInTurn(dropped.map((trigger) => () => create(connection, trigger)))]);
}

async function create(connection: Connection, { sqlMode, definition }: Trigger): Promise<void> {
  await connection.run(`set @coldframe_mode = @@sql_mode, sql_mode = ${quoteText(sqlMode)}`);
  try {
    await connection.run(definition);
  } finally {
    await connection.run('set sql_mode = @coldframe_mode');
  }
}
