import { ColdframeError, codeOf, messageOf } from '../../../errors/coldframe-error.ts';
import type { Reader } from '../../../network/address.ts';
import type { ResourceContext } from '../../../resource/resource.ts';
import { reachServer } from '../../../resource/server.ts';
import { queryProbe, withConnection } from '../connection.ts';
import type { PostgresOptions } from '../keys.ts';
import { describeTarget, parseTarget, type Target } from '../url.ts';
import type { Server } from './server.ts';

/** A wrong role or password. Trying again would only count as more failed logins. */
const HOPELESS = /^28/;

/** Nothing answers there. A server that answers and refuses is a mistake, and no reason to skip. */
export class Unreachable extends ColdframeError {
  readonly target: Target;

  constructor(message: string, target: Target) {
    super(message);
    this.target = target;
  }
}

/** The server that a `url` key names. */
export function externalTarget(
  url: string,
  variables: Readonly<Record<string, string | undefined>>,
): Target | undefined {
  return parseTarget(url === 'auto' ? variables.TEST_DATABASE_URL || 'postgres://' : url, variables);
}

/** A server that the user already has. */
export class ExternalServer implements Server {
  readonly isShared = true;
  readonly isUp = true;
  readonly #target: Target;
  readonly #options: PostgresOptions;
  readonly #context: ResourceContext;

  constructor(url: string, options: PostgresOptions, context: ResourceContext) {
    const target = externalTarget(url, context.config.variables);
    const problem = url === 'auto' ? 'is "auto", and TEST_DATABASE_URL must then' : 'must be "auto" or';
    if (!target)
      throw context.declaration.error(['url'], `${problem} look like postgres://user:password@host:5432/postgres`);
    this.#target = target;
    this.#options = options;
    this.#context = context;
  }

  async start(_hash: string | undefined, prepare: () => Promise<void>): Promise<void> {
    await this.#reach();
    await prepare();
  }

  async diagnose(): Promise<string> {
    const where = describeTarget(this.#target);
    try {
      await this.#reach();
    } catch (error) {
      if (error instanceof Unreachable && this.#options.optional)
        return `${where} is not there, so its scenarios are skipped`;
      throw error;
    }
    const sql = `select current_setting('server_version'), rolsuper, rolcreatedb from pg_roles where rolname = current_user`;
    const { rows } = await withConnection(this.#target, { deadline: 10_000 }, (connection) => connection.run(sql));
    const [version, isSuperuser, mayCreate] = rows[0] ?? [];
    if (isSuperuser === 't') return `PostgreSQL ${version} at ${where}`;
    if (mayCreate === 't') return `PostgreSQL ${version} at ${where}; its role is not SUPERUSER, so resets are slower`;
    throw new ColdframeError(`The role of ${where} lacks the CREATEDB privilege.`);
  }

  target(reader: Reader): Target {
    const isLoopback = /^(localhost|127\.[\d.]+|::1)$/.test(this.#target.host);
    // To a container, the loopback address is its own.
    return reader === 'container' && isLoopback
      ? { ...this.#target, host: this.#context.site.hostFor(reader) }
      : this.#target;
  }

  async stop(): Promise<void> {}

  async #reach(): Promise<void> {
    const probe = queryProbe(this.#target);
    let hasAnswered = false;
    let refusal: unknown;
    const attempt = async (signal: AbortSignal): Promise<void> => {
      try {
        await probe.attempt(signal);
      } catch (error) {
        hasAnswered ||= 'severity' in (error as Error) || /SASL|SSL|certificate/i.test((error as Error).message);
        if (!HOPELESS.test(codeOf(error) ?? '')) throw error;
        refusal = error;
      }
    };
    await reachServer([{ ...probe, attempt }], this.#context, this.#options.ready?.timeout).catch((error: Error) => {
      throw hasAnswered ? error : new Unreachable(error.message, this.#target);
    });
    if (refusal) throw new ColdframeError(`${describeTarget(this.#target)} refuses: ${messageOf(refusal)}`);
  }
}
