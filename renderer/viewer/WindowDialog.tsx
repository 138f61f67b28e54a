import { Trash2 } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import type { Frame, VoiWindow } from '#app/imaging/frame';
import { suvFactorOf } from '#app/imaging/values';
import { describeVoi } from '#app/view/labels';
import {
  PRESET_KEYS,
  presetKindOf,
  statedWindow,
  suitsFrame,
  typedNumber,
  type OwnPreset,
} from '#app/view/own-presets';
import { chooseWindow, nearestWindow, resolveVoi } from '#app/view/windowing';
import { may } from '../platform/access';
import { transport } from '../platform/transport';
import { ActionDialog } from '../ui/components/ActionDialog';
import { IconButton } from '../ui/components/Button';
import { showDialog } from '../ui/components/Dialog';
import { Select } from '../ui/components/Select';
import { attempt } from '../ui/components/toast';
import type { Displayed } from './displayed';
import { Field, NumberFields } from './Field';
import { useViewerSettings } from './settings';
import { changeView } from './store';

const store = (presets: OwnPreset[]): Promise<unknown> =>
  attempt('Could not save the presets', () =>
    transport.request('settings.set', { values: { 'viewer.presets': presets } }),
  );

/** The two figures that the corner states. */
function figuresOf(frame: Frame, { center, width }: VoiWindow): string[] {
  const factor = suvFactorOf(frame);
  const figures = factor
    ? [center - width / 2, center + width / 2].map((end) => Number((end * factor).toFixed(4)))
    : [width, center];
  return figures.map((value) => String(Number(value.toPrecision(6))));
}

function windowFrom(frame: Frame, texts: string[]): Pick<VoiWindow, 'center' | 'width'> {
  const [first, second] = texts.map(typedNumber) as [number, number];
  const inSuv = suvFactorOf(frame) !== undefined;
  const window = inSuv
    ? { center: (first + second) / 2, width: second - first }
    : { width: first, center: second };
  if (window.width > 0) return window;
  throw new Error(inSuv ? 'The second SUV must be above the first.' : 'The width must be above 0.');
}

function WindowDialog({ shown, onClose }: { shown: Displayed; onClose(): void }): ReactElement {
  const { frame, options, view } = shown;
  const presets = useViewerSettings((settings) => settings.presets);
  const [texts, setTexts] = useState(
    figuresOf(frame, nearestWindow(options.voi ?? resolveVoi(frame, view.voi))),
  );
  const [typedName, setName] = useState('');
  const [key, setKey] = useState<OwnPreset['key']>();
  const [problem, setProblem] = useState('');
  const name = typedName.trim();
  const apply = async (): Promise<void> => {
    try {
      const figures = windowFrom(frame, texts);
      const others = presets
        .filter((one) => !suitsFrame(one, frame) || one.name !== name)
        .map((one) => (suitsFrame(one, frame) && one.key === key ? { ...one, key: undefined } : one));
      if (name && !(await store([...others, { name, ...presetKindOf(frame), ...figures, key }]))) return;
      const window = { ...statedWindow(frame, figures), ...(name && { explanation: name }) };
      changeView(shown, { voi: chooseWindow(frame, window) });
      onClose();
    } catch (error) {
      setProblem(messageOf(error));
    }
  };
  return (
    <ActionDialog
      title="Window"
      action={name ? 'Save and apply' : 'Apply'}
      problem={problem}
      className="two-columns"
      isForm
      onAction={apply}
      onClose={onClose}
    >
      <NumberFields
        labels={suvFactorOf(frame) ? ['From SUV', 'To SUV'] : ['Width', 'Level']}
        texts={texts}
        onChange={setTexts}
      />
      {may('settings.set') && (
        <>
          <Field label={`Keep as a preset for ${frame.modality || 'such images'}`}>
            <input
              placeholder="Its name"
              maxLength={64}
              value={typedName}
              onChange={({ target }) => setName(target.value)}
            />
          </Field>
          <Field label="On key">
            <Select
              none="None"
              disabled={!name}
              options={PRESET_KEYS}
              value={key}
              onChange={(one) => setKey(one || undefined)}
            />
          </Field>
          {presets
            .filter((preset) => suitsFrame(preset, frame))
            .map((preset) => (
              <div key={preset.name} className="own-preset">
                <span className="spacer ellipsis">
                  {describeVoi({ ...statedWindow(frame, preset), explanation: preset.name }, frame)}
                </span>
                <span className="muted">{preset.key && `Key ${preset.key}`}</span>
                <IconButton
                  icon={Trash2}
                  label={`Remove ${preset.name}`}
                  onClick={() => void store(presets.filter((other) => other !== preset))}
                />
              </div>
            ))}
        </>
      )}
    </ActionDialog>
  );
}

export const askForWindow = (shown: Displayed): void =>
  showDialog((close) => <WindowDialog shown={shown} onClose={close} />);
