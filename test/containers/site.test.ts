import { describe, expect, test } from 'vitest';
import { decideAccess, decideSite } from '../../src/lane/decide-site.ts';

const interfaces = [
  { name: 'lo', address: '127.0.0.1' },
  { name: 'utun3', address: '10.8.0.2' },
  { name: 'tailscale0', address: '100.64.0.7' },
  { name: 'docker0', address: '172.17.0.1' },
  { name: 'en5', address: '169.254.1.1' },
  { name: 'eth0', address: '192.168.1.5' },
];
const gateway = '172.20.0.1';
const local = { gateway, canBindGateway: true };
const desktop = 'host.docker.internal';

function decide(facts) {
  const site = decideSite({ interfaces, ...facts });
  const { host, publishOn } = decideAccess({ interfaces, ...facts }, site);
  return [site.testerAddress, site.bindAddress, site.hostFor('tester'), site.hostFor('container'), host, publishOn];
}

describe('TESTER_ADDRESS, where mocks listen, how the tester and a container reach them, and where ports are', () => {
  const everywhere = (address) => Array(4).fill(address);
  const loopback = ['127.0.0.1', '127.0.0.1'];
  test.each([
    [
      'set to an address of ours',
      { preset: { address: '10.8.0.2', isOurs: true }, engine: local },
      [...everywhere('10.8.0.2'), ...loopback],
    ],
    [
      'set to a name',
      { preset: { address: 'build' }, engine: local },
      ['build', '0.0.0.0', '127.0.0.1', 'build', ...loopback],
    ],
    [
      "set to Desktop's name on Linux",
      { preset: { address: desktop }, engine: local },
      [desktop, gateway, gateway, gateway, ...loopback],
    ],
    ['no container', {}, [...everywhere('127.0.0.1'), ...loopback]],
    ['local Linux engine', { engine: local }, [...everywhere(gateway), ...loopback]],
    [
      'Docker Desktop',
      { engine: { ...local, isDesktop: true } },
      [desktop, '127.0.0.1', '127.0.0.1', desktop, ...loopback],
    ],
    [
      'rootless, beside a rootful bridge with the same numbers',
      { engine: { ...local, isRootless: true } },
      [...everywhere('192.168.1.5'), ...loopback],
    ],
    [
      'rootless Podman',
      { engine: { gateway, isRootless: true, isPodman: true } },
      ['host.containers.internal', '192.168.1.5', '192.168.1.5', 'host.containers.internal', ...loopback],
    ],
    [
      'tester in a container',
      { engine: { gateway, addressOnNetwork: '172.20.0.2' } },
      [...everywhere('172.20.0.2'), gateway, gateway],
    ],
    [
      'tester in a container on Desktop',
      { engine: { gateway, isDesktop: true, addressOnNetwork: '172.20.0.2' } },
      [...everywhere('172.20.0.2'), gateway, ''],
    ],
    [
      'Docker-in-Docker',
      { engine: { gateway, remoteHost: 'docker', addressOnRoute: '172.17.0.3' } },
      [...everywhere('172.17.0.3'), 'docker', ''],
    ],
    [
      'remote engine, from a Mac',
      { engine: { ...local, isDesktop: true, remoteHost: 'far', addressOnRoute: '10.8.0.2' } },
      [...everywhere('10.8.0.2'), 'far', ''],
    ],
    [
      'otherwise: no tunnel, bridge or link-local address',
      { engine: { gateway } },
      [...everywhere('192.168.1.5'), ...loopback],
    ],
    [
      'a services address that the user set',
      { engine: local, servicesAddress: 'docker' },
      [...everywhere(gateway), 'docker', ''],
    ],
  ])('%s', (_, facts, expected) => {
    expect(decide(facts)).toEqual(expected);
  });

  test('a loopback address is never given to a container', () => {
    const site = decideSite({ interfaces, engine: local, preset: { address: 'localhost' } });
    expect(site.hostFor('process')).toBe('127.0.0.1');
    expect(() => site.hostFor('container')).toThrow('in a container is the container itself');
  });

  test('with nothing but tunnels, it asks for the address', () => {
    expect(() => decideSite({ interfaces: interfaces.slice(0, 4), engine: { gateway } })).toThrow('Set TESTER_ADDRESS');
  });
});
