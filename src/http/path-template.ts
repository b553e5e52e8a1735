export interface Templated {
  readonly method: string;
  /** The paths at which it is served, such as "/v1/rides/{id}". */
  readonly templates: readonly string[];
}

export interface Routed<T> {
  readonly operation: T;
  /** The path's parameters, still percent-encoded. */
  readonly parameters: ReadonlyMap<string, string>;
}

const PARAMETER = /\{([^}]*)\}/g;

/** Finds the operation of a request as OpenAPI does: the most literal path wins, and then the method must be there. */
export class Router<T extends Templated> {
  readonly #routes: { operation: T; names: string[]; pattern: RegExp; rank: string }[];

  constructor(operations: readonly T[]) {
    this.#routes = operations
      .flatMap((operation) =>
        operation.templates.map((template) => ({
          operation,
          names: [...template.matchAll(PARAMETER)].map(([, name = '']) => name),
          pattern: patternOf(template),
          rank: template.split('/').map(vagueness).join(''),
        })),
      )
      .sort((one, other) => one.rank.localeCompare(other.rank));
  }

  find(method: string, path: string): Routed<T> | undefined {
    const fitting = this.#routes.filter(({ pattern }) => pattern.test(path));
    const route = fitting.find(({ operation, rank }) => rank === fitting[0]?.rank && operation.method === method);
    if (!route) return undefined;
    const values = route.pattern.exec(path)?.slice(1) ?? [];
    return { operation: route.operation, parameters: new Map(route.names.map((name, at) => [name, values[at] ?? ''])) };
  }
}

function vagueness(segment: string): number {
  return /^\{[^}]*\}$/.test(segment) ? 2 : Number(segment.includes('{'));
}

function patternOf(template: string): RegExp {
  const literal = (text: string): string =>
    text.replace(/[^!-~]+/g, encodeURIComponent).replace(/[.*+?^$()|[\]{}\\]/g, '\\$&');
  const pieces = template.split(PARAMETER).map((piece, at) => (at % 2 ? '([^/]+)' : literal(piece)));
  return new RegExp(`^${pieces.join('')}$`);
}

/** The key under which OpenAPI documents a status: itself, else its range, else "default". */
export function statusKey(status: number, keys: readonly string[]): string | undefined {
  const wanted = [String(status), `${Math.floor(status / 100)}XX`, 'DEFAULT'];
  return wanted.map((name) => keys.find((key) => key.toUpperCase() === name)).find(Boolean);
}
