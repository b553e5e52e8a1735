import { hostAndPort } from '../../network/address.ts';
import { knock } from '../../network/listen.ts';
import type { ReadyCheck } from './check.ts';

export function tcpCheck(portName: string): ReadyCheck {
  return (subject) => {
    const { address } = subject;
    const port = address.ports.get(portName) ?? 0;
    return {
      waitingFor: `a connection to ${hostAndPort(address.host, port)}`,
      attempt: (signal) => subject.instance?.knock(portName, signal) ?? knock(address.host, port, signal),
    };
  };
}
