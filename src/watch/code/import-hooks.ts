// Module hooks. Node never forgets an ES module, but it takes the same file under a new URL for a new module.
import type { ResolveFnOutput, ResolveHookContext } from 'node:module';
import { fileURLToPath } from 'node:url';
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { RELOAD_MARK } from '../../cucumber/watched.ts';
import { originOf } from './origin.ts';

/** What the hooks are told: from now on the user's files load anew, all but these. */
export type Kept = readonly string[];
/** What they tell. */
export type Import = readonly [importer: string, imported: string];

type Resolved = ResolveFnOutput | Promise<ResolveFnOutput>;

let port: MessagePort;
let generation = 0;
/** The generation in which each of the user's files was loaded. */
const generations = new Map<string, number>();

export function initialize(given: MessagePort): void {
  port = given;
}

/** Serves both on a thread of its own, where `next` gives a promise, and in the main one. */
export function resolve(
  specifier: string,
  context: ResolveHookContext,
  next: (specifier: string, context: ResolveHookContext) => Resolved,
): Resolved {
  // Read first, since `next` may alter the context.
  const importer = [...context.conditions].includes('require') ? undefined : context.parentURL;
  const resolved = next(specifier, context);
  return 'then' in resolved ? resolved.then((result) => mark(result, importer)) : mark(resolved, importer);
}

function mark(resolved: ResolveFnOutput, importer: string | undefined): ResolveFnOutput {
  if (!importer?.startsWith('file:') || !resolved.url.startsWith('file:')) return resolved;
  catchUp();
  const path = fileURLToPath(resolved.url);
  port.postMessage([fileURLToPath(importer), path] satisfies Import);
  const origin = originOf(path);
  if (origin === 'user' && !generations.has(path)) generations.set(path, generation);
  // A package goes with whoever imports it, so that nothing stays in it of what earlier code set.
  const number = origin === 'package' ? Number(importer.split(RELOAD_MARK)[1]) : generations.get(path);
  return number ? { ...resolved, url: resolved.url.split(RELOAD_MARK)[0] + RELOAD_MARK + number } : resolved;
}

function catchUp(): void {
  for (let order = receiveMessageOnPort(port); order; order = receiveMessageOnPort(port)) {
    generation++;
    for (const path of generations.keys()) if (!(order.message as Kept).includes(path)) generations.delete(path);
  }
}
