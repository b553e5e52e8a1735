import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { z } from 'zod';
import type { Config, Declaration } from '../../config/config.ts';
import { containerKeys, isContainer } from '../../config/container-keys.ts';
import type { Site } from '../../network/address.ts';
import { listen } from '../../network/listen.ts';
import { titleOf } from '../../resource/title.ts';
import type { DockerHost } from '../../runtimes/container/docker-host.ts';
import { type Finding, ok, type Patient, problem, warning } from './check.ts';

/** Tried for the call when none of the lane's own images can make it. */
const SPARE_IMAGES = ['busybox', 'alpine'];

/** The engine, the images, and the way from a container to the mocks. No engine at all is told with the configuration. */
export async function checkContainers({ lane }: Patient): Promise<Finding[]> {
  if (!lane?.containers) return [];
  const host = lane.containers as DockerHost;
  const { engine, access } = host.berth;
  const { info, apiVersion, endpoint } = engine;
  const declarations = lane.config.declarations.filter(({ raw }) => isContainer(raw));
  const images = await Promise.all(declarations.map((declaration) => checkImage(declaration, lane.config, host)));
  const usable = [...new Set(images.flatMap(({ present }) => present ?? [])), ...SPARE_IMAGES];
  return [
    ok(
      `Docker engine ${info.ServerVersion} (API ${apiVersion}), from ${endpoint.origin}. Published ports are at ${access.host}.`,
    ),
    ...images.map(({ finding }) => finding),
    await checkWayToMocks(host, lane.site, usable).catch(problem),
  ];
}

async function checkImage(
  declaration: Declaration,
  config: Config,
  host: DockerHost,
): Promise<{ finding: Finding; present?: string }> {
  const subject = `${titleOf(declaration)} (${declaration.place()})`;
  try {
    const { image, origin } = host.imageOf(declaration, declaration.parse(z.object(containerKeys)), config);
    const present = (await host.hasImage(image)) ? image : undefined;
    if (origin === 'build') return { present, finding: ok(`${subject}: its image is built at the start of a run.`) };
    if (present) return { present, finding: ok(`${subject}: the engine has ${image}.`) };
    if (origin !== 'never') return { finding: ok(`${subject}: ${image} will be pulled.`) };
    return {
      finding: problem(`${subject}: the engine lacks ${image}, and its pull policy is "never". Build or pull it.`),
    };
  } catch (error) {
    return { finding: problem(error) };
  }
}

async function checkWayToMocks(host: DockerHost, site: Site, images: readonly string[]): Promise<Finding> {
  const { callFromContainer } = await import('../../runtimes/container/call-from-container.ts');
  const address = site.hostFor('container');
  const path = `/${randomUUID()}`;
  let hasArrived = false;
  const server = createServer((request, response) => {
    hasArrived ||= request.url === path;
    response.end();
  });
  try {
    const port = await listen(server, site.bindAddress, undefined, 'A mock');
    for (const image of images) {
      if (!(await host.hasImage(image)) || !(await callFromContainer(host.berth, image, address, port, path))) continue;
      if (hasArrived) return ok(`A container reached a mock at ${address}.`);
      return problem(
        `A container could not reach a mock at ${address}, port ${port}.\n` +
          "Let the firewall accept connections from Docker's networks, or set TESTER_ADDRESS to an address that containers can reach.",
      );
    }
    return warning(
      'The way from a container to the mocks was not tried: no image at hand has a shell and an HTTP client. Run "docker pull busybox", and then this again.',
    );
  } finally {
    server.closeAllConnections();
    server.close();
  }
}
