import { createServer } from 'node:net';
import type { Declaration } from '../../config/config.ts';
import { messageOf } from '../../errors/coldframe-error.ts';
import { hostAndPort } from '../../network/address.ts';
import { knock, listen, networkReason } from '../../network/listen.ts';
import { titleOf } from '../../resource/title.ts';
import { type Finding, membersInUse, ok, type Patient, problem } from './check.ts';

const KNOCK_DEADLINE = 5000;
const USUAL_PORTS: Readonly<Record<string, number>> = {
  'http:': 80,
  'https:': 443,
  'grpc:': 80,
  'grpcs:': 443,
  'postgres:': 5432,
  'postgresql:': 5432,
  'mysql:': 3306,
  'mariadb:': 3306,
  'mongodb:': 27_017,
  'redis:': 6379,
  'rediss:': 6379,
  'mqtt:': 1883,
  'mqtts:': 8883,
  'nats:': 4222,
  'amqp:': 5672,
  'amqps:': 5671,
};

export async function checkTesterAddress({ lane }: Patient): Promise<Finding[]> {
  if (!lane) return [];
  const { testerAddress, bindAddress } = lane.site;
  const origin = lane.config.testerAddressIsSet ? 'as you set it' : 'detected';
  const server = createServer();
  try {
    await listen(server, bindAddress, undefined, 'A mock');
    return [ok(`TESTER_ADDRESS is ${testerAddress} (${origin}), and mocks can listen on ${bindAddress}.`)];
  } catch (error) {
    const advice = 'Set it to an address of this machine, or unset it.';
    return [problem(`TESTER_ADDRESS is ${testerAddress} (${origin}). ${messageOf(error)}\n${advice}`)];
  } finally {
    server.close();
  }
}

/** What has a `url` must be running already, unless it is optional. */
export async function checkServerUrls(patient: Patient): Promise<Finding[]> {
  const results = membersInUse(patient, 'databases', 'queues', 'services')
    .filter(({ declaration }) => String(declaration.raw.optional) !== 'true')
    .flatMap(({ declaration }) => [checkUrl(declaration, 'url'), checkUrl(declaration, 'grpc_url')]);
  return (await Promise.all(results)).flat();
}

async function checkUrl(declaration: Declaration, key: string): Promise<Finding[]> {
  const written = String(declaration.raw[key] ?? '');
  const url = URL.parse(written.includes('://') ? written : `tcp://${written}`);
  const port = Number(url?.port || USUAL_PORTS[url?.protocol ?? '']);
  if (!url?.hostname || !port) return [];
  const host = url.hostname.replace(/^\[|\]$/g, '');
  // Never the whole URL, which may hold a password.
  const subject = `${titleOf(declaration)} at ${hostAndPort(host, port)}`;
  const deadline = AbortSignal.timeout(KNOCK_DEADLINE);
  try {
    await knock(host, port, deadline);
    return [ok(`${subject} accepts connections.`)];
  } catch (error) {
    const reason = deadline.aborted ? 'no answer' : networkReason(error);
    return [problem(`${subject} cannot be reached: ${reason}. Start it, or correct ${declaration.place(key)}.`)];
  }
}
