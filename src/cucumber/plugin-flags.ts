const OUR_PLUGIN = /coldframe\/(dist\/cucumber\/)?plugin(\.js)?$/;

/** False when a program runs Cucumber through its API. */
export function isCucumbersCommand(): boolean {
  return /cucumber(-js|\.js)$/.test(process.argv[1] ?? '');
}

/**
 * The start of a profile's list of plugins. Cucumber lays those of `--plugin` over that list place by place, so ours
 * must stand after as many others as the command line names.
 */
export function besideFlags(ours: string): string[] {
  if (!isCucumbersCommand()) return [ours];
  const args = process.argv.slice(2);
  const named = args.flatMap((arg, at) =>
    args[at - 1] === '--plugin' ? arg : (arg.match(/^--plugin=(.+)/)?.[1] ?? []),
  );
  return named.some((specifier) => OUR_PLUGIN.test(specifier)) ? named : [...named, ours];
}
