import '../pages.css';
import './settings.css';
import { useState, type ReactElement } from 'react';
import type { Settings as Values } from '#app/contract/settings';
import type { StationStatus } from '#app/contract/station';
import { messageOf } from '#app/contract/transport';
import { PRODUCT_NAME, PRODUCT_VERSION } from '#app/dicom/identity';
import { KeySettings } from '../commands/KeySettings';
import { ProfileList } from '../deidentify/ProfileList';
import { NodeList } from '../nodes/NodeList';
import { PrinterList } from '../printers/PrinterList';
import { transport, useRequest } from '../transport';
import { SettingControl } from './controls';
import { LibraryCheck } from './LibraryCheck';
import { sections, type Field } from './sections';

function Setting({
  field,
  values,
  status,
}: {
  field: Field;
  values: Values;
  status: StationStatus | undefined;
}): ReactElement {
  const { key, label, help, control } = field;
  const [section, name] = key.split('.') as [keyof Values, string];
  const [refusal, setRefusal] = useState('');
  const save = async (value: unknown): Promise<boolean> => {
    try {
      await transport.request('settings.set', { values: { [key]: value } });
      setRefusal('');
      return true;
    } catch (error) {
      setRefusal(`Not saved. ${messageOf(error).replaceAll(`${key}: `, '')}`);
      return false;
    }
  };
  const listeners = status?.listeners ?? [];
  const concerned =
    key === 'station.port' ? listeners.slice(0, 1) : key === 'station.listeners' ? listeners.slice(1) : [];
  const problem =
    refusal ||
    concerned
      .map(({ error }) => error)
      .join(' ')
      .trim();
  return (
    <div className="setting">
      <div>
        <label htmlFor={key}>{label}</label>
        {help && <p className="muted">{help}</p>}
      </div>
      <div className="setting-control">
        <SettingControl
          id={key}
          control={control}
          value={(values[section] as Record<string, unknown>)[name]}
          addresses={status?.addresses ?? []}
          save={save}
        />
      </div>
      {problem && (
        <p className="setting-note problem" role="alert">
          {problem}
        </p>
      )}
    </div>
  );
}

export function Settings(): ReactElement {
  const { data: values, error } = useRequest('settings.get', {}, ['settings.changed']);
  const status = useRequest('station.status', {}, ['station.changed']).data;
  return (
    <div className="page">
      <header>
        <h1>Settings</h1>
        <p>Changes are saved and take effect as you make them.</p>
      </header>
      {error && <p className="problem">{error}</p>}
      {values &&
        sections.map(({ title, fields }) => (
          <section key={title} className="card" aria-label={title}>
            <h2>{title}</h2>
            {title === 'Nodes' && <NodeList nodes={values.nodes.known} />}
            {title === 'De-identification' && <ProfileList profiles={values.deidentify.profiles} />}
            {title === 'Printers' && <PrinterList printers={values.print.printers} />}
            {fields.map((field) => (
              <Setting key={field.key} field={field} values={values} status={status} />
            ))}
            {title === 'Mouse and keys' && <KeySettings />}
            {title === 'Storage' && <LibraryCheck status={status} />}
          </section>
        ))}
      <p className="muted">
        {PRODUCT_NAME} {PRODUCT_VERSION} is free software under the MIT licence. It is not a certified medical
        device.
      </p>
    </div>
  );
}
