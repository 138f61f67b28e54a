import './printers.css';
import { CircleAlert, CircleCheck, CircleDashed, CircleHelp, RefreshCw, TriangleAlert } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Printer, PrinterStatus } from '#app/contract/print/printers';
import { useRequest } from '../../../platform/transport';
import { IconButton } from '../../../ui/components/Button';
import { useInterval } from '../../../ui/hooks';

const EVERY_MS = 30_000;

const icons = {
  normal: CircleCheck,
  warning: TriangleAlert,
  failure: CircleAlert,
  unknown: CircleHelp,
  asking: CircleDashed,
};
const abilities: Record<keyof PrinterStatus['accepts'], string> = {
  grey: 'grey',
  colour: 'colour',
  presentationLut: 'a presentation LUT',
  annotations: 'annotations',
};
const list = new Intl.ListFormat('en-GB');

function detailsOf({ name, manufacturer, model, accepts }: PrinterStatus): string {
  const taken = Object.entries(abilities).flatMap(([key, words]) =>
    accepts[key as keyof typeof accepts] ? words : [],
  );
  return [name, `${manufacturer} ${model}`.trim(), taken.length > 0 && `Takes ${list.format(taken)}`]
    .filter(Boolean)
    .join(' · ');
}

/** Asks the printer now, and again for as long as it is on show. */
export function LiveStatus({ printer, detailed }: { printer: Printer; detailed?: boolean }): ReactElement {
  const { data, error, refresh } = useRequest('printers.status', { printer });
  useInterval(refresh, EVERY_MS);
  const state = error ? 'failure' : (data?.state ?? 'asking');
  const Icon = icons[state];
  const details = data && !error ? detailsOf(data) : '';
  return (
    <div className="printer-status" data-state={state}>
      <Icon aria-hidden />
      <div className="selectable" role="status" aria-label={`Status of ${printer.name}`} title={details}>
        {error || (data?.message ?? 'Asking the printer…')}
        {detailed && details && <p className="muted">{details}</p>}
      </div>
      <IconButton icon={RefreshCw} label={`Ask ${printer.name} again`} onClick={refresh} />
    </div>
  );
}
