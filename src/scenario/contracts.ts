import { ColdframeError } from '../errors/coldframe-error.ts';
import { CONTRACT_IGNORED } from '../journal/notes.ts';
import type { HttpMockServer } from '../mocks/http/server.ts';
import type { Member } from '../resource/registry.ts';
import type { Service } from '../services/service.ts';
import type { Scenario } from './scenario.ts';

const TAG = /^@ignore-contract(?:s|:(.+))$/;

/** Undoes what the last scenario chose, and obeys this one's tags. */
export function applyContractTags(scenario: Scenario): void {
  for (const member of scenario.registry.list().filter(mayHaveContract)) setIgnored(member, false);
  for (const tag of scenario.tags.filter((name) => name.startsWith('@ignore-contract'))) {
    const parts = TAG.exec(tag);
    if (!parts) throw new ColdframeError(`${tag} is not understood. Write @ignore-contracts or @ignore-contract:NAME.`);
    ignoreContract(scenario, parts[1]);
  }
}

export function ignoreContract({ registry, journal }: Scenario, name: string | undefined): void {
  const members =
    name === undefined
      ? registry.list().filter(mayHaveContract)
      : [registry.find({ name, noun: 'HTTP mock or service', fits: mayHaveContract })];
  for (const member of members) {
    setIgnored(member, true);
    journal.record({ kind: 'note', source: member.declaration.name, text: CONTRACT_IGNORED });
  }
}

function mayHaveContract({ declaration: { section }, type }: Member): boolean {
  return section === 'services' || (section === 'mocks' && type === 'http');
}

function setIgnored({ resource }: Member, isIgnored: boolean): void {
  const { contract } = resource as Service | HttpMockServer;
  if (contract) contract.isIgnored = isIgnored;
}
