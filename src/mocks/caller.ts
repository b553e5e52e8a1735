import type { Config } from '../config/config.ts';

/** The `from` of a mock's events. A mock cannot tell who calls it, unless the lane has just one service. */
export function callerOf({ declarations }: Config): string {
  const [only, another] = declarations.filter(({ section }) => section === 'services');
  return only && !another ? only.name : 'service';
}
