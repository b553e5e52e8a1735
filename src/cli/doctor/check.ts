import type { Config, Section } from '../../config/config.ts';
import { messageOf } from '../../errors/coldframe-error.ts';
import type { LaneParts } from '../../lane/assemble.ts';
import type { Member } from '../../resource/registry.ts';

export interface Finding {
  /** Only a problem fails the command. */
  readonly level: 'ok' | 'warning' | 'problem';
  /** Whole sentences. Unless all is well, they say how to mend it. */
  readonly text: string;
}

export interface Patient {
  /** The user's project. */
  readonly folder: string;
  /** Undefined when the files cannot be read. */
  readonly config: Config | undefined;
  /** Every resource, validated and not started. Undefined when the configuration is not valid. */
  readonly lane: LaneParts | undefined;
}

/** The members of these sections that a run would use: a remote environment has only its services that have a `url`. */
export function membersInUse({ lane }: Patient, ...sections: Section[]): Member[] {
  const members = lane?.registry.list(...sections) ?? [];
  if (!lane?.config.settings.remote) return members;
  return members.filter(({ declaration, resource }) => declaration.section === 'services' && !resource.unavailable);
}

/** Looks and starts nothing. What it throws counts as a problem. */
export type Check = (patient: Patient) => Finding[] | Promise<Finding[]>;

export const ok = (text: string): Finding => ({ level: 'ok', text });
export const warning = (text: string): Finding => ({ level: 'warning', text });
export const problem = (cause: unknown): Finding => ({ level: 'problem', text: messageOf(cause) });
