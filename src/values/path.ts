/** Keys and indexes, from the root down. */
export type Path = readonly (string | number)[];

/** As JSONPath: `$.items[0]["unit price"]`. */
export function formatPath(path: Path, root = '$'): string {
  const isPlain = (step: string | number): boolean => typeof step === 'string' && /^[\p{L}_][\p{L}\d_-]*$/u.test(step);
  return root + path.map((step) => (isPlain(step) ? `.${step}` : `[${JSON.stringify(step)}]`)).join('');
}
