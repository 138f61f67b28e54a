import { may } from '../../platform/access';
import { transport } from '../../platform/transport';
import { attempt } from '../../ui/components/toast';
import { choice, file, flag, number, text, tlsModes } from '../../ui/settings/control';
import { FormControl, FormRow } from '../../ui/settings/form';
import type { SettingsPage } from '../../ui/settings/section';
import { Feeds } from './Feeds';
import { MessageLog } from './MessageLog';
import { OrderList } from './OrderList';
import { PerformedList } from './PerformedList';

export const hl7Page: SettingsPage = {
  name: 'HL7',
  sections: [
    {
      title: 'HL7',
      fields: [
        {
          key: 'hl7.enabled',
          label: 'Take orders and results by HL7',
          control: flag,
          problem: (status) => status.hl7?.error ?? '',
        },
        {
          key: 'hl7.host',
          label: 'HL7 address',
          help: 'Empty stands for the station’s. HL7 has no sign-in.',
          control: text,
        },
        { key: 'hl7.port', label: 'HL7 port', control: number() },
        {
          key: 'hl7.tls',
          label: 'TLS on the HL7 port',
          help: 'With the station’s certificate.',
          control: choice(tlsModes),
        },
        { key: 'hl7.logDays', label: 'Keep messages in the log for', control: number('days') },
      ],
      after: ({ status }) =>
        status?.hl7?.port ? (
          <p className="muted selectable">
            Listening on port {status.hl7.port} of {status.hl7.host}.
          </p>
        ) : undefined,
    },
    {
      title: 'Sending reports to the RIS',
      fields: [
        { key: 'hl7.risHost', label: 'RIS address', help: 'With none, reports are not sent.', control: text },
        { key: 'hl7.risPort', label: 'RIS port', control: number() },
        {
          key: 'hl7.sendOnSigning',
          label: 'Send each report as it is signed',
          help: 'Preliminary reports and addenda too.',
          control: flag,
        },
        { key: 'hl7.risApplication', label: 'Receiving application', help: 'MSH-5.', control: text },
        { key: 'hl7.risFacility', label: 'Receiving facility', help: 'MSH-6.', control: text },
        {
          key: 'hl7.risTls',
          label: 'TLS to the RIS',
          help: 'Mutual TLS presents the station’s certificate.',
          control: choice(tlsModes),
        },
        {
          key: 'hl7.risTrustedFile',
          label: 'Certificates to trust for the RIS',
          help: 'Empty stands for the system’s.',
          control: file,
        },
        { key: 'hl7.risRetrySeconds', label: 'After a failure, try again in', control: number('seconds') },
      ],
    },
    { title: 'Feeds', before: ({ values }) => <Feeds feeds={values.hl7.feeds} /> },
    {
      title: 'Message log',
      before: () =>
        may('hl7.log') ? <MessageLog /> : <p className="muted">Only an administrator may read it.</p>,
    },
  ],
};

export const ordersPage: SettingsPage = {
  name: 'Orders',
  sections: [
    { title: 'Orders', personal: true, before: () => <OrderList /> },
    { title: 'Performed steps', personal: true, before: () => <PerformedList /> },
    {
      title: 'Serving the worklist',
      fields: [
        {
          key: 'orders.finishedSteps',
          label: 'Completed, discontinued and cancelled steps',
          control: choice({ hidden: 'Are hidden', listed: 'Are listed' }),
        },
        {
          key: 'orders.negation',
          label: 'Let a leading ! negate a key',
          help: 'This is not standard.',
          control: flag,
        },
        {
          key: 'orders.defaultStationTitle',
          label: 'Station title for orders with none',
          help: 'Empty stands for this station’s.',
          control: text,
        },
        { key: 'orders.defaultModality', label: 'Modality for orders with none', control: text },
        { key: 'orders.defaultDescription', label: 'Description for orders with none', control: text },
        {
          key: 'orders.defaultStart',
          label: 'Start for orders with none',
          control: choice({ received: 'When the order came', today: 'Always today' }),
        },
      ],
    },
    {
      title: 'Receiving performed steps (MPPS)',
      fields: [
        { key: 'orders.unknownIssuer', label: 'Issuer for patient IDs with none', control: text },
        {
          key: 'orders.studyUidFromReference',
          label: 'Take the study UID from the referenced study',
          help: 'For modalities that make a UID of their own.',
          control: flag,
        },
      ],
      after: ({ values }) => (
        <FormRow id="orders.forwardTo" label="Forward to" help="Each message goes on unaltered and in order.">
          <FormControl
            id="orders.forwardTo"
            control={{
              kind: 'picks',
              none: 'No node',
              options: Object.fromEntries(
                values.nodes.known
                  .filter(({ protocol }) => protocol === 'dimse')
                  .map(({ id, alias }) => [id, alias]),
              ),
            }}
            value={values.orders.forwardTo}
            set={(ids) =>
              void attempt('Could not save', () =>
                transport.request('settings.set', {
                  values: { 'orders.forwardTo': ids },
                  was: { 'orders.forwardTo': values.orders.forwardTo },
                }),
              )
            }
          />
        </FormRow>
      ),
    },
  ],
};
