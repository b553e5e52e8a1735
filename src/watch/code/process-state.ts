import childProcess from 'node:child_process';
import dns from 'node:dns';
import fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { World } from '@cucumber/cucumber';
import { Assertion, assert, config } from 'chai';
import { Role } from '../../actions/role.ts';
import { ColdframeWorld } from '../../cucumber/world.ts';
import { Lane } from '../../lane/lane.ts';

const CLASSES = {
  ...{ Object, Array, String, Number, BigInt, Date, RegExp, Promise, Map, Set, Function },
  // These stay loaded too, and users hang helpers on them.
  ...{ World, ColdframeWorld, Lane, Role },
};
const SHARED: Readonly<Record<string, object>> = {
  ...CLASSES,
  ...Object.fromEntries(Object.entries(CLASSES).map(([name, { prototype }]) => [`${name}.prototype`, prototype])),
  ...{ Math, JSON, console, child_process: childProcess, dns, fs, http, https, net },
};
const CHAI = { 'chai.Assertion.prototype': Assertion.prototype, 'chai.assert': assert, 'chai.config': config };
/** Libraries' own registers, what the MQTT client's polyfill sets, and what Node warns about when it is read. */
const PASSED_OVER = /^(__.*|regeneratorRuntime|localStorage|sessionStorage)$/;

/** Where undici's `setGlobalDispatcher` puts what every `fetch` then goes through. */
const FETCH_DISPATCHER = Symbol.for('undici.globalDispatcher.1');

/** What code can change for the whole process, and what loading it anew would therefore not undo. */
export class ProcessState {
  readonly #variables = { ...process.env };
  readonly #values = currentValues();

  /** The names of what is no longer as it was. */
  get changes(): string[] {
    const now = currentValues();
    const names = new Set([...now.keys(), ...this.#values.keys()]);
    return [...names].filter((name) => !Object.is(now.get(name), this.#values.get(name)));
  }

  restoreVariables(): void {
    for (const name of Object.keys(process.env)) if (!(name in this.#variables)) delete process.env[name];
    Object.assign(process.env, this.#variables);
  }
}

function currentValues(): Map<string, unknown> {
  const values = new Map<string, unknown>([['the working folder', process.cwd()]]);
  for (const event of ['uncaughtException', 'unhandledRejection']) {
    values.set(`the listeners for ${event}`, process.listenerCount(event));
  }
  // By value, since Node puts the real thing in place of a getter when it is first read.
  for (const key of Object.getOwnPropertyNames(globalThis)) {
    if (!PASSED_OVER.test(key)) values.set(`globalThis.${key}`, Reflect.get(globalThis, key));
  }
  // After the globals, since reading `Response` has Node set its own.
  values.set('the dispatcher of fetch', Reflect.get(globalThis, FETCH_DISPATCHER));
  for (const [name, object] of Object.entries({ ...SHARED, ...CHAI })) {
    for (const [key, { value, get }] of Object.entries(Object.getOwnPropertyDescriptors(object))) {
      values.set(`${name}.${key}`, get ?? value);
    }
  }
  return values;
}
