import { createHash } from 'node:crypto';
import { attemptInTurn } from '../../errors/attempt-all.ts';
import type { Reader } from '../../network/address.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { placementOf } from '../../resource/server.ts';
import type { Fixtures } from '../fixtures/fixtures.ts';
import { Migrations } from '../migrations/migrations.ts';
import { adoptDatabase, createDatabase, dropDatabase, LONGEST_NAME, sessionName } from './admin.ts';
import { Connection } from './connection.ts';
import type { PostgresOptions } from './keys.ts';
import { SET_UP_DEADLINE } from './migrate.ts';
import { ExternalServer } from './server/external.ts';
import type { Server } from './server/server.ts';
import { SupervisedServer } from './server/supervised.ts';
import { hasServerWideState } from './server-wide.ts';
import {
  buildTemplate,
  loadFixtures,
  type Recipe,
  recipeHash,
  sharedTemplate,
  stockClone,
  type Template,
} from './template.ts';
import type { Target } from './url.ts';

/** Makes, remakes and removes the lane's own database on a server, as a clone of a template. */
export class LaneDatabase {
  readonly #server: Server;
  readonly #recipe: Recipe;
  readonly #context: ResourceContext;
  readonly #prefix: string;
  readonly #name: string;
  /** For a template that cannot be shared. */
  readonly #ownTemplateName: string;
  #admin: Connection | undefined;
  #template: Template | undefined;
  /** A clone that nobody has used yet. */
  #stock: string | undefined;
  #hasStarted = false;
  #wasEmptied = false;
  #forget: (() => void) | undefined;

  constructor(options: PostgresOptions, fixtures: Fixtures, context: ResourceContext) {
    const placement = placementOf(options, context);
    if (options.binary !== undefined && placement !== 'process') {
      throw context.declaration.error(
        ['binary'],
        'cannot go together with "image" or "url". In an overlay, set it to null',
      );
    }
    if (options.settings && placement === 'url') {
      throw context.declaration.error(
        ['settings'],
        'cannot change a server that has a "url". In an overlay, set it to null',
      );
    }
    this.#server =
      placement === 'url'
        ? new ExternalServer(options.url ?? '', options, context)
        : new SupervisedServer(placement, options, context);
    this.#recipe = {
      fixtures,
      migrations: options.migrations ? new Migrations(options.migrations, context) : undefined,
    };
    this.#context = context;
    this.#prefix = options.prefix;
    const unique = `${options.prefix}${context.laneId}${createHash('sha256').update(context.name).digest('hex').slice(0, 6)}`;
    this.#name = `${unique}_${context.name.toLowerCase().replaceAll('-', '_')}`.slice(0, LONGEST_NAME);
    this.#ownTemplateName = `${unique}t`;
  }

  get isUp(): boolean {
    return this.#server.isUp;
  }

  target(reader: Reader): Target {
    return { ...this.#server.target(reader), database: this.#name };
  }

  diagnose(): Promise<string> {
    return this.#server.diagnose();
  }

  async create(): Promise<void> {
    const server = this.#server;
    // On a shared server, a template belongs to the role that built it.
    const hash = recipeHash(this.#recipe, this.#prefix, server.isShared ? server.target('tester').user : '');
    if (this.#wasEmptied && server.isUp) await this.#prepare(undefined);
    else await server.start(hash, () => this.#prepare(hash));
    this.#hasStarted = true;
    await this.#clone();
  }

  async recreate(): Promise<void> {
    if (!this.#server.isUp) return this.#endSession().then(() => this.create());
    await dropDatabase(this.#session(), this.#name);
    await this.#clone();
  }

  /** Leaves a server of our own as good as new, for another `create`. Returns whether it could. */
  async empty(): Promise<boolean> {
    if (!this.#hasStarted || this.#server.isShared || !this.#server.isUp) return false;
    const names = [this.#name, this.#ownTemplateName];
    if (await hasServerWideState(this.#session(), names)) return false;
    for (const name of names) await dropDatabase(this.#session(), name);
    this.#wasEmptied = true;
    return true;
  }

  /** Without migrations of ours, the tables exist only once the services have started. */
  async loadLateFixtures(): Promise<void> {
    if (!this.#recipe.migrations) await loadFixtures(this.#recipe.fixtures, this.target('tester'));
  }

  async remove(): Promise<void> {
    const forget = this.#forget;
    this.#forget = undefined;
    await attemptInTurn([
      async () => {
        if (!forget) return;
        for (const name of [this.#name, this.#ownTemplateName]) await dropDatabase(this.#session(), name);
        forget();
      },
      () => this.#endSession(),
      () => this.#server.stop(),
    ]);
  }

  async #prepare(hash: string | undefined): Promise<void> {
    const { janitor, laneId } = this.#context;
    if (this.#server.isShared) {
      const data = { server: this.#server.target('tester'), names: [this.#name, this.#ownTemplateName] };
      this.#forget = janitor.watch({ kind: 'task', module: new URL('./drop-task.js', import.meta.url).href, data });
    }
    const workshop = { admin: this.#session(), lane: laneId, target: this.target('tester') };
    try {
      this.#template = await (hash === undefined
        ? buildTemplate(this.#ownTemplateName, this.#recipe, workshop, { isShared: false })
        : sharedTemplate(`${this.#prefix}template_${hash}`, this.#recipe, workshop));
      if (hash !== undefined && this.#server.keepsPrepared) this.#stock = await stockClone(this.#template, workshop);
    } finally {
      // A server of our own may now restart, and gets a new password.
      if (!this.#server.isShared) await this.#endSession();
    }
  }

  async #clone(): Promise<void> {
    const { migrations, fixtures } = this.#recipe;
    const stock = this.#stock;
    this.#stock = undefined;
    await (stock
      ? adoptDatabase(this.#session(), stock, this.#name, this.#context.laneId)
      : createDatabase(this.#session(), this.#name, this.#context.laneId, this.#template?.name));
    if (migrations && !this.#template?.hasFixtures) await loadFixtures(fixtures, this.target('tester'));
  }

  #session(): Connection {
    const options = { deadline: 2 * SET_UP_DEADLINE, applicationName: sessionName(this.#context.laneId) };
    this.#admin ??= new Connection(this.#server.target('tester'), options);
    return this.#admin;
  }

  async #endSession(): Promise<void> {
    await this.#admin?.close();
    this.#admin = undefined;
  }
}
