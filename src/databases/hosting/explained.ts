import { ColdframeError, indent, messageOf } from '../../errors/coldframe-error.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';

/** Puts the database's name and place before a driver's error. `problem` reads like "could not be reset". */
export async function explained<T>(
  { declaration }: ResourceContext,
  problem: string,
  work: () => Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const title = titleOf(declaration);
    if (error instanceof ColdframeError && error.message.startsWith(title)) throw error;
    throw new ColdframeError(`${title} ${problem} (${declaration.place()}).\n${indent(messageOf(error))}`, {
      cause: error,
    });
  }
}

/** Puts what was being done before a driver's error. `failure` reads like "The query failed". */
export async function failingAs<T>(failure: string, work: Promise<T> | (() => Promise<T>)): Promise<T> {
  try {
    return await (typeof work === 'function' ? work() : work);
  } catch (error) {
    if (messageOf(error).startsWith(failure)) throw error;
    throw new ColdframeError(`${failure}: ${messageOf(error)}`, { cause: error });
  }
}
