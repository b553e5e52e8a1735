import { hostAndPort } from '../../network/address.ts';
import type { Endpoint } from '../../resource/resource.ts';

type Variables = Readonly<Record<string, string | undefined>>;

/** A PostgreSQL URL, taken apart. */
export interface Target {
  /** A name, an address, or the folder of a Unix socket. */
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly password: string;
  readonly database: string;
  /** The rest of the query string, such as sslmode. */
  readonly parameters: Readonly<Record<string, string>>;
}

/** What the URL leaves out comes from the PG* variables, as with psql. Undefined when it is no PostgreSQL URL. */
export function parseTarget(text: string, variables: Variables = {}): Target | undefined {
  // A URL parser refuses a user without a host, which is how a socket is often named.
  const withHost = text.replace(/^(\w+:\/\/[^/?]*@)(?=[/?]|$)/, '$1-');
  if (!/^postgres(ql)?:\/\//.test(text) || !URL.canParse(withHost)) return undefined;
  const url = new URL(withHost);
  const { host, port, user, password, dbname, ...parameters } = Object.fromEntries(url.searchParams);
  const hostname = withHost === text ? decode(url.hostname).replace(/^\[|\]$/g, '') : '';
  return {
    host: host || hostname || variables.PGHOST || 'localhost',
    port: Number(port || url.port || variables.PGPORT || 5432),
    user: user || decode(url.username) || variables.PGUSER || variables.USER || 'postgres',
    password: password || decode(url.password) || variables.PGPASSWORD || '',
    database: dbname || decode(url.pathname.slice(1)) || variables.PGDATABASE || 'postgres',
    parameters: { ...(variables.PGSSLMODE && { sslmode: variables.PGSSLMODE }), ...parameters },
  };
}

export function formatTarget({ host, port, user, password, database, parameters }: Target): string {
  const isSocket = host.startsWith('/');
  const query = Object.entries({ ...(isSocket && { host }), ...parameters })
    .map(([name, value]) => `${name}=${encodeURIComponent(value)}`)
    .join('&');
  const login = encodeURIComponent(user) + (password && `:${encodeURIComponent(password)}`);
  const address = hostAndPort(isSocket ? 'localhost' : host, port);
  return `postgres://${login}@${address}/${encodeURIComponent(database)}${query && `?${query}`}`;
}

export function endpointOf(target: Target): Endpoint {
  const { host, port, user, password, database } = target;
  return {
    url: formatTarget(target),
    host,
    ports: new Map([['postgres', port]]),
    properties: { user, password, database },
  };
}

/** For messages: without the password. */
export function describeTarget(target: Target): string {
  return formatTarget({ ...target, password: '', parameters: {} });
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A lone "%" in a password is meant as it stands.
    return text;
  }
}
