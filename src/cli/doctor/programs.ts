import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isContainer } from '../../config/container-keys.ts';
import { referencesIn } from '../../config/references.ts';
import { displayPath } from '../../files/display-path.ts';
import { findProgram } from '../../files/find-program.ts';
import { titleOf } from '../../resource/title.ts';
import type { Service } from '../../services/service.ts';
import { type Finding, membersInUse, ok, type Patient, problem, warning } from './check.ts';

const SCRIPT = /^[^-].*\.([cm]?[jt]s|py|rb|php|sh|jar)$/;

/** The folder and program of each service that runs as a process. */
export function checkPrograms(patient: Patient): Finding[] {
  return membersInUse(patient, 'services')
    .map(({ resource }) => resource as Service)
    .filter(({ options }) => options.url === undefined && !isContainer(options))
    .map(checkService);
}

function checkService({ options, context }: Service): Finding {
  const { declaration, config } = context;
  const title = titleOf(declaration);
  const about = (key: string, text: string): string => `${title} (${declaration.place(key)}): ${text}`;
  const folder = context.path(options.working_dir ?? '.');
  if (!existsSync(folder) || !statSync(folder).isDirectory()) {
    return problem(about('working_dir', `the folder ${displayPath(folder)} does not exist. Check "working_dir".`));
  }
  const isMissing = (program: string, path: string | undefined): boolean =>
    referencesIn(program).length === 0 && !findProgram(program, { cwd: folder, path });
  const notFound = (program: string): string =>
    existsSync(resolve(folder, program))
      ? `"${program}" cannot be run. Make it executable (chmod +x), and write it with its folder, as in ./server.`
      : `the program "${program}" was not found, on the PATH or from ${displayPath(folder)}. Install it, or correct the command.`;

  const [builder] = options.prepare?.command ?? [];
  if (builder && isMissing(builder, config.variables.PATH)) return problem(about('prepare', notFound(builder)));
  const [program = '', argument = ''] = [...(options.entrypoint ?? []), ...(options.command ?? [])];
  if (isMissing(program, options.environment?.PATH ?? config.variables.PATH)) {
    const isBuilt = builder && /[\\/]/.test(program);
    return isBuilt
      ? ok(`${title} runs ${program}, which "prepare" has yet to make.`)
      : problem(about('command', notFound(program)));
  }
  // Only a warning, since an argument may look like a file and be none.
  if (!builder && SCRIPT.test(argument) && !existsSync(resolve(folder, argument))) {
    return warning(about('command', `there is no ${argument} in ${displayPath(folder)}. Check it, and "working_dir".`));
  }
  return ok(`${title} runs ${program} in ${displayPath(folder)}.`);
}
