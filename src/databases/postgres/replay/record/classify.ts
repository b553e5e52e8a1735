import type { Query } from '../snapshot/format.ts';

/** Lists the functions that may read or write tables: the user's and the extensions', and some of the server's. */
export const FUNCTIONS = `
  select lower(proname) as name, bool_or(provolatile = 'v') as "mayWrite"
  from pg_proc p join pg_namespace n on n.oid = pronamespace
  where nspname not in ('pg_catalog', 'information_schema', '_coldframe')
    and proname !~ '^(uuid_generate_|gen_random_|gen_salt$)'
    or proname ~ '^(nextval|setval|pg_notify|lo_.*|lowrite|pg_(try_)?advisory_.*)$'
  group by 1`;

/** From a function's name to whether it may write. */
export type Functions = ReadonlyMap<string, boolean>;

const TEXTS_AND_COMMENTS = /--.*|\/\*[\s\S]*?\*\/|\be'(?:\\.|[^'\\])*'|'[^']*'|\$(\w*)\$[\s\S]*?\$\1\$|"[^"]*"/g;
const TRANSACTION_CONTROL = /^(begin|start|commit|end|rollback|abort|savepoint|release)\b(?!\s+prepared)/;
const SETTING = /^(set|reset|discard|unlisten|deallocate)\b|^select (pg_catalog\.)?set_config ?\(/;
const SETTING_NAME = /\b(?:set_config\s*\(\s*'|set\s+(?:session\s+)?"?)([\w.]+)/i;
const SOURCES = /\b(?:from|join|table)\b[ (]*(?!select\b)((?:[^ (,]+(?: as)?(?: \w+)? ?, ?)*[^ (,]+)/g;
/** Without the views that follow the data. */
const CATALOGUE = /^(pg_(?!(catalog\.pg_)?(stat|locks|sequences))|information_schema\.)/;
const QUESTION = /^[( ]*(select|with|values|table|show|explain)\b/;
const LOCKING = /\bfor (no key update|update|key share|share)\b/g;

export interface Verdict {
  readonly kind: Query['kind'];
  /** An UPDATE or DELETE that found no row. */
  readonly isIdleWrite?: boolean;
  /** A setting, or a look at the catalogue: what a driver sends to get a new connection ready. */
  readonly mayBeSetUp?: boolean;
}

/** Whatever is not known to be harmless is a write. */
export function classify(query: Query, functions: Functions): Verdict {
  const statements = query.sql
    .toLowerCase()
    .replace(TEXTS_AND_COMMENTS, (found) => (found.startsWith('"') ? found.replace(/[^\p{L}\d_]/gu, '') : ' '))
    .split(';')
    .map((statement) => statement.replace(/\s+/g, ' ').trim())
    .filter(Boolean);
  const verdicts = statements.map((statement) => classifyOne(statement, query, functions));
  if (verdicts.length === 1 && verdicts[0]) return verdicts[0];
  if (verdicts.some(({ kind, isIdleWrite }) => kind === 'write' || isIdleWrite)) return { kind: 'write' };
  const kind = verdicts.some(({ kind }) => kind === 'read') ? 'read' : 'session';
  return { kind, mayBeSetUp: verdicts.every(({ mayBeSetUp }) => mayBeSetUp) };
}

function classifyOne(sql: string, query: Query, functions: Functions): Verdict {
  const { during, results } = query;
  const calls = [...sql.matchAll(/([\p{L}\d_$]+) ?\(/gu)].flatMap(([, name = '']) => functions.get(name) ?? []);
  const foundNothing = results?.length === 1 && /^(SELECT|UPDATE|DELETE) 0$/.test(results[0]?.tag ?? '');
  if (calls.includes(true)) return { kind: 'write' };
  if (TRANSACTION_CONTROL.test(sql)) return { kind: 'session' };
  // Such a setting decides what the next queries see, and is no mere set-up of a connection.
  if (SETTING.test(sql))
    return during || setsOwnSetting(query) ? { kind: 'write' } : { kind: 'session', mayBeSetUp: true };
  if (/^(update|delete)\b/.test(sql) && foundNothing) return { kind: 'read', isIdleWrite: true };
  const unlocked = sql.replace(LOCKING, '');
  if (!QUESTION.test(sql) || /\b(insert|update|delete|merge|into)\b/.test(unlocked)) return { kind: 'write' };
  if (unlocked !== sql) return { kind: foundNothing ? 'read' : 'write' };
  const sources = [...sql.matchAll(SOURCES)].flatMap(([, list = '']) => list.split(/ ?, ?/));
  if (sources.length === 0 && calls.length === 0) return { kind: 'session' };
  return { kind: 'read', mayBeSetUp: calls.length === 0 && sources.every((name) => CATALOGUE.test(name)) };
}

/** One with a dot in its name, such as the tenant for row-level security. */
function setsOwnSetting({ sql, parameters }: Query): boolean {
  const name = /\bset_config\s*\(\s*\$1/i.test(sql) ? parameters?.[0] : SETTING_NAME.exec(sql)?.[1];
  return name?.includes('.') ?? false;
}
