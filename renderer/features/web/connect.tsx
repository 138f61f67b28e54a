import { z } from 'zod';
import { shell } from '../../platform/shell';
import { showDialog } from '../../ui/components/Dialog';
import { flag, text } from '../../ui/settings/control';
import { FormDialog } from '../../ui/settings/FormDialog';

const Wish = z.object({ address: z.string().trim().min(1), atStart: z.boolean() });
const LAST_STATION = 'last-station';

export const askForStation = (): void =>
  showDialog((close) => (
    <FormDialog
      title="Connect to a station"
      description="Read from the library of a Viewbox on this machine or another, in a window of its own."
      action="Connect"
      schema={Wish}
      initial={{ address: localStorage.getItem(LAST_STATION) ?? '', atStart: false }}
      fields={[
        {
          name: 'address',
          label: 'Address',
          help: 'The station shows it under Settings, Users.',
          control: text,
        },
        {
          name: 'atStart',
          label: 'Open it whenever Viewbox starts',
          help: 'This computer’s own library then stays closed, and receives nothing.',
          control: flag,
        },
      ]}
      submit={async (wish) => {
        await shell.request('shell.connect', wish);
        localStorage.setItem(LAST_STATION, wish.address);
      }}
      onClose={close}
    />
  ));
