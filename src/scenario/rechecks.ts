import { indent, messageOf } from '../errors/coldframe-error.ts';

/** A claim of absence or of an exact count, which is checked once more when the scenario ends. */
export interface Recheck {
  readonly step: string | undefined;
  check(): unknown;
}

export async function checkAgain(rechecks: readonly Recheck[]): Promise<void> {
  for (const { step, check } of rechecks) {
    try {
      await check();
    } catch (error) {
      const claim = step ? `The step "${step}"` : 'A claim';
      throw new Error(`${claim} held at first, but no longer at the end of the scenario:\n${indent(messageOf(error))}`);
    }
  }
}
