import { checkServerUrls, checkTesterAddress } from './addresses.ts';
import type { Check } from './check.ts';
import { checkContainers } from './containers.ts';
import { checkFixedPorts } from './fixed-ports.ts';
import { checkCucumber, checkNode } from './installation.ts';
import { checkPrograms } from './programs.ts';
import { checkResources } from './resources.ts';

/** A line for each check, in the order in which their findings are printed. */
export const checks: readonly Check[] = [
  checkNode,
  checkCucumber,
  checkTesterAddress,
  checkContainers,
  checkResources,
  checkPrograms,
  checkFixedPorts,
  checkServerUrls,
];
