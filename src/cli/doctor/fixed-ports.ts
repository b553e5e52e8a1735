import type { Declaration } from '../../config/config.ts';
import { isContainer } from '../../config/container-keys.ts';
import { isPortTaken } from '../../network/port-claim.ts';
import type { Member } from '../../resource/registry.ts';
import { titleOf } from '../../resource/title.ts';
import { portSpecs } from '../../services/placement.ts';
import type { Service } from '../../services/service.ts';
import { type Finding, membersInUse, ok, type Patient, problem } from './check.ts';

export async function checkFixedPorts(patient: Patient): Promise<Finding[]> {
  const owners = new Map<number, Declaration>();
  const findings: Finding[] = [];
  for (const member of membersInUse(patient, 'mocks', 'services')) {
    const { declaration } = member;
    for (const port of fixedPorts(member)) {
      const wish = `${titleOf(declaration)} (${declaration.place()}) needs port ${port}`;
      const rival = owners.get(port);
      owners.set(port, declaration);
      if (rival) findings.push(problem(`${wish}, and so does "${rival.name}". Make one of them automatic.`));
      else if (await isPortTaken(port)) {
        findings.push(problem(`${wish}, which is taken. Stop what holds it, or make the port automatic.`));
      } else findings.push(ok(`${wish}, which is free. A fixed port rules out --parallel.`));
    }
  }
  return findings;
}

function fixedPorts({ declaration, resource }: Member): number[] {
  if (declaration.section !== 'services') return Number(declaration.raw.port) ? [Number(declaration.raw.port)] : [];
  const { options, context } = resource as Service;
  return portSpecs(options, isContainer(options) ? 'container' : 'process', context).flatMap(({ fixed, protocol }) =>
    fixed && protocol !== 'udp' ? [fixed] : [],
  );
}
