import { storageClasses } from '#app/dicom/sop-classes';
import { choice, file, flag, number, text, tlsModes, words } from '../../ui/settings/control';
import type { Section } from '../../ui/settings/section';

export const station: Section[] = [
  {
    title: 'Station',
    fields: [
      {
        key: 'station.aeTitle',
        label: 'AE title',
        help: 'The name by which senders call this station.',
        control: text,
      },
      {
        key: 'station.host',
        label: 'Accept studies from',
        help: 'Anyone who can reach the port may send. Without TLS the link is not encrypted.',
        control: { kind: 'host' },
      },
      {
        key: 'station.port',
        label: 'Port',
        help: "DICOM's ports are 11112 and 104. The latter needs an administrator's rights on Linux.",
        control: number(),
        problem: ({ listeners }) => listeners[0]?.error ?? '',
      },
      {
        key: 'network.calledTitle',
        label: 'Answer to',
        control: choice({ own: 'Its own AE title', any: 'Any AE title' }),
      },
    ],
  },
  {
    title: 'Callers',
    fields: [
      {
        key: 'network.callers',
        label: 'Who may call',
        control: choice({
          storage: 'Anyone may send; only nodes may search',
          known: 'Nodes only',
          everyone: 'Anyone may send, search and retrieve',
        }),
      },
      { key: 'network.checkAddresses', label: 'A node must call from its own address', control: flag },
      {
        key: 'network.maxAnswers',
        label: 'Most answers to a search',
        help: 'Past this, the caller is told that the list is incomplete. 0 sets no limit.',
        control: number(),
      },
      {
        key: 'network.abandonedMove',
        label: 'When a caller leaves during its retrieval',
        control: choice({ stop: 'Stop sending', finish: 'Send the rest' }),
      },
      {
        key: 'network.commitmentReport',
        label: 'Confirm storage commitment',
        control: choice({
          'new-association': 'On a new connection',
          'same-association': 'On the caller’s connection',
        }),
      },
    ],
  },
  {
    title: 'Encryption and further ports',
    fields: [
      {
        key: 'station.certificateFile',
        label: 'This station’s certificate',
        help: 'A PEM file, used by every port with TLS.',
        control: file,
      },
      { key: 'station.keyFile', label: 'Its private key', control: file },
      {
        key: 'station.trustedFile',
        label: 'Certificates to trust',
        help: 'With mutual TLS, a caller’s certificate must be one of these or be signed by one.',
        control: file,
      },
      {
        key: 'station.tls',
        label: 'TLS on the main port',
        control: choice(tlsModes),
        problem: ({ listeners: [main] }) => (main && main.tls !== 'off' ? main.error : ''),
      },
      {
        key: 'station.listeners',
        label: 'Further ports',
        help: 'Each may have its own AE title, services and encryption.',
        control: { kind: 'listeners' },
        problem: ({ listeners }) =>
          listeners
            .slice(1)
            .map(({ error }) => error)
            .join(' ')
            .trim(),
      },
    ],
  },
  {
    title: 'Network',
    fields: [
      { key: 'network.maxAssociations', label: 'Senders at once', control: number() },
      {
        key: 'network.maxHosts',
        label: 'Different machines at once',
        help: '0 sets no limit.',
        control: number(),
      },
      { key: 'network.maxPduLength', label: 'Largest packet (PDU)', control: number('bytes') },
      { key: 'network.connectTimeout', label: 'Wait to connect', control: number('s') },
      { key: 'network.artimTimeout', label: 'Wait for a caller to introduce itself', control: number('s') },
      { key: 'network.pduTimeout', label: 'Wait for the rest of a packet', control: number('s') },
      { key: 'network.replyTimeout', label: 'Wait for a reply', control: number('s') },
      {
        key: 'network.idleTimeout',
        label: 'Close an idle connection after',
        help: '0 never closes it.',
        control: number('s'),
      },
      {
        key: 'network.extraStorageClasses',
        label: 'Further storage classes',
        help: 'SOP class UIDs to accept beside the standard ones, with commas between.',
        control: words,
      },
      {
        key: 'network.disabledStorageClasses',
        label: 'Refused storage classes',
        help: 'An AE title of * stands for every sender.',
        control: ({ network }) => ({
          kind: 'rows',
          headings: ['AE title', 'Kind of object'],
          fields: ['aeTitle', 'sopClassUid'],
          options: Object.fromEntries([
            ...network.extraStorageClasses.map((uid) => [uid, uid] as const),
            ...storageClasses.map(({ uid, name }) => [uid, name] as const),
          ]),
        }),
      },
    ],
  },
];
