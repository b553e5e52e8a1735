import { messageOf } from '../../errors/coldframe-error.ts';
import type { Member } from '../../resource/registry.ts';
import { titleOf } from '../../resource/title.ts';
import { withDeadline } from '../../time/deadline.ts';
import { type Finding, ok, type Patient, problem } from './check.ts';

const DEADLINE = 30_000;

/** Each kind knows best which driver, binary and files it needs. */
export async function checkResources({ lane }: Patient): Promise<Finding[]> {
  return (await Promise.all((lane?.registry.list() ?? []).map(diagnose))).flat();
}

async function diagnose({ declaration, resource }: Member): Promise<Finding[]> {
  if (!resource.diagnose) return [];
  const title = titleOf(declaration);
  try {
    return [ok(`${title}: ${await withDeadline(DEADLINE, 'Checking it', resource.diagnose())}.`)];
  } catch (error) {
    const text = messageOf(error);
    return [problem(text.startsWith(title) ? text : `${title} (${declaration.place()}): ${text}`)];
  }
}
