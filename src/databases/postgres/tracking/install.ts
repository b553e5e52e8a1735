import { ColdframeError } from '../../../errors/coldframe-error.ts';
import { suggest } from '../../../errors/nearest.ts';
import { tableNamed } from '../../find.ts';
import { type PostgresTable, readTables } from '../catalogue.ts';
import { type Connection, quoteName, quoteText } from '../connection.ts';
import { ddlWatch, IS_USERS_SEQUENCE, LARGE_OBJECTS, trackingSchema, undoFunction } from './schema.ts';

export interface Installed {
  /** Starts the name of each of our objects. */
  readonly ours: string;
  readonly isSuperuser: boolean;
  readonly tables: readonly PostgresTable[];
  /** Selects the sequences that a reset must put back. */
  readonly movedSequences: string;
}

interface Sequence {
  readonly id: number;
  readonly sql: string;
  readonly names: readonly string[];
}

/** The user's triggers and rules that would fire even on a replica, with the statements that switch them. */
const LOUD_ONES = `
  select rel::int8 as id, string_agg(format('alter table only %s disable %s %I', rel::regclass, kind, name), ';') as mute,
    'set constraints all immediate;' || string_agg(format('alter table only %s enable %s %s %I', rel::regclass,
      case mode when 'A' then 'always' else 'replica' end, kind, name), ';') as unmute
  from (select tgrelid, 'trigger', tgname, tgenabled from pg_trigger
        union all select ev_class, 'rule', rulename, ev_enabled from pg_rewrite) found(rel, kind, name, mode)
  where mode in ('A', 'R') group by rel`;

const SEQUENCES = `
  select c.oid::int8 as id, format('%I.%I', nspname, relname) as sql, array[relname::text, nspname || '.' || relname] as names
  from pg_class c join pg_namespace n on n.oid = relnamespace where ${IS_USERS_SEQUENCE}`;

/** Starts tracking. The state at its end is the baseline. */
export async function install(control: Connection, exclude: readonly string[]): Promise<Installed> {
  const [superuser, version] =
    (await control.run(`select current_setting('is_superuser'), current_setting('server_version_num')`)).rows[0] ?? [];
  const isSuperuser = superuser === 'on';
  // Whatever lists a database's tables leaves out information_schema, but only a superuser may write there.
  const ours = isSuperuser ? 'information_schema._coldframe_' : '_coldframe._coldframe_';
  const { tables, sequences } = leaveOut(
    exclude,
    await readTables(control),
    await control.objects<Sequence>(SEQUENCES),
  );
  const loud = await control.objects<{ id: number; mute: string; unmute: string }>(LOUD_ONES);

  await control.run(`${isSuperuser ? '' : 'create schema _coldframe;'} ${trackingSchema(ours)}`);
  const tracked = tables.filter(
    ({ relkind, isDerived, root, name }) => relkind === 'r' && (isSuperuser || !isDerived || root !== name),
  );
  // A transaction for each table, so that we never hold one lock while waiting for another.
  await control.run(tracked.map((table) => `begin; ${triggersSql(table, ours)}; commit;`).join('') || 'select');
  const plans = tracked.map((table) => ({
    rel: table.id,
    ...undoSql(table),
    ...loud.find(({ id }) => id === table.id),
  }));
  await control.run(`insert into ${ours}undo select * from json_populate_recordset(null::${ours}undo, $1)`, [
    JSON.stringify(plans),
  ]);

  const remember = sequences.map(
    ({ id, sql }) => `insert into ${ours}sequences
      select seqrelid, last_value, is_called, seqcache > 1 or abs(seqincrement) > 1, sign(seqincrement)
      from ${sql}, pg_sequence where seqrelid = ${id};`,
  );
  await control.run(`delete from ${ours}log; ${remember.join('')} analyze ${ours}undo, ${ours}sequences`);
  const movedSequences = await movedSequencesSql(control, ours, sequences, Number(version));
  if (isSuperuser) {
    const largeObjects = (await control.value(`select ${LARGE_OBJECTS}`)) ?? '';
    await control.run(undoFunction(ours, movedSequences, largeObjects) + ddlWatch(ours));
  }
  return { ours, isSuperuser, tables, movedSequences };
}

/** An excluded table keeps its rows, so its partitions and its sequences are left alone with it. */
function leaveOut(
  exclude: readonly string[],
  tables: readonly PostgresTable[],
  sequences: readonly Sequence[],
): { tables: PostgresTable[]; sequences: Sequence[] } {
  const known = [...tables.map(({ name }) => name), ...sequences.flatMap(({ names }) => names)];
  const unknown = exclude.find((name) => !tableNamed(tables, name) && !known.includes(name));
  if (unknown)
    throw new ColdframeError(`"exclude" names "${unknown}", which is no table or sequence. ${suggest(unknown, known)}`);
  const names = exclude.map((name) => tableNamed(tables, name)?.name);
  const excluded = tables.filter(({ name, root }) => names.includes(name) || names.includes(root));
  const theirs = excluded.flatMap(({ columns }) => columns.map(({ sequence }) => sequence));
  return {
    tables: tables.filter((table) => !excluded.includes(table)),
    sequences: sequences.filter(
      ({ sql, names }) => !theirs.includes(sql) && !names.some((name) => exclude.includes(name)),
    ),
  };
}

function triggersSql({ sql }: PostgresTable, ours: string): string {
  return `
    create trigger _coldframe_row after insert or update or delete on ${sql} for each row execute function ${ours}row();
    create trigger _coldframe_truncate before truncate on ${sql} execute function ${ours}truncate();
    alter table only ${sql} enable always trigger _coldframe_row, enable always trigger _coldframe_truncate`;
}

/** Both statements take the texts of rows in $1. */
function undoSql({ sql, key, columns }: PostgresTable): { remove: string; restore: string } {
  const images = `unnest($1::${sql}[]) image`;
  const list = columns.flatMap(({ name, isGenerated }) => (isGenerated ? [] : quoteName(name))).join(', ');
  const sameKey = key.map(quoteName).map((name) => `t.${name} = image.${name}`);
  const remove =
    key.length > 0
      ? `delete from only ${sql} t using ${images} where ${sameKey.join(' and ')}`
      : `delete from only ${sql} where ctid = any(array(
           select place from (
             select t.ctid as place, (t.*)::text as image, row_number() over (partition by (t.*)::text) as copy
             from only ${sql} t where (t.*)::text = any($1)
           ) present join (select image, count(*) as copies from unnest($1) image group by image) surplus using (image)
           where copy <= copies))`;
  return {
    remove,
    restore: `insert into ${sql} ${list && `(${list})`} overriding system value select ${list} from ${images}`,
  };
}

/** A sequence that hands out blocks of values is put back only if it has fallen behind: a service may hold the rest. */
async function movedSequencesSql(
  control: Connection,
  ours: string,
  sequences: readonly Sequence[],
  version: number,
): Promise<string> {
  const moved = (state: string): string => `
    select rel, s.value, s.is_called from ${ours}sequences s ${state}
    where case when may_be_cached
      then (now.last_value::numeric * direction, now.is_called) < (s.value::numeric * direction, s.is_called)
      else (now.last_value, now.is_called) is distinct from (s.value, s.is_called) end`;
  if (version >= 180_000) return moved('cross join pg_get_sequence_data(rel) now');
  // Before version 18, only a query of its own tells where an unused sequence stands.
  const unused = new Set(
    (await control.run(`select rel from ${ours}sequences where not is_called`)).rows.map(([id]) => Number(id)),
  );
  const cases = sequences
    .filter(({ id }) => unused.has(id))
    .map(({ id, sql }) => `when ${quoteText(String(id))} then (select last_value from ${sql})`);
  const unusedValue = cases.length > 0 ? `case rel ${cases.join(' ')} end` : 'null';
  return moved(`cross join lateral (
    select coalesce(used, ${unusedValue}, s.value) as last_value, used is not null as is_called
    from pg_sequence_last_value(rel) used) now`);
}
