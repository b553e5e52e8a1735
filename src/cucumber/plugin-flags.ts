const OUR_PLUGIN = /coldframe\/(dist\/cucumber\/)?plugin(\.js)?$/;

/**
 * The start of a profile's list of plugins. Cucumber lays those of `--plugin` over that list place by place, so ours
 * must stand after as many others as the command line names.
 */
export function besideFlags(ours: string): string[] {
  const [, program = '', ...args] = process.argv;
  if (!/cucumber(-js|\.js)$/.test(program)) return [ours];
  const named = args.flatMap((arg, at) =>
    args[at - 1] === '--plugin' ? arg : (arg.match(/^--plugin=(.+)/)?.[1] ?? []),
  );
  return named.some((specifier) => OUR_PLUGIN.test(specifier)) ? named : [...named, ours];
}
