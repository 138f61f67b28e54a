import type { Settings } from '#app/contract/settings';
import type { Hl7Status } from '#app/contract/station';
import { checkMove, refusingOnFault, tryToListen, type Endpoint } from '../../core/port-check';
import { serverTls } from '../../network/secure';

const endpointOf = ({ hl7, station }: Settings): Endpoint => ({
  host: hl7.host || station.host,
  port: hl7.port,
  tls: hl7.tls,
});

export function checkHl7Port({ port }: Hl7Status, before: Settings, after: Settings): Promise<void> {
  return refusingOnFault(async () => {
    if (!port) return;
    if (after.hl7.tls !== 'off' && after.hl7.tls !== before.hl7.tls) serverTls(after, after.hl7.tls);
    if (after.hl7.enabled && after.hl7.port !== port)
      await checkMove(endpointOf(before), endpointOf(after), before, after);
    else if (after.hl7.host !== before.hl7.host) await tryToListen(endpointOf(after).host, 0);
  });
}
