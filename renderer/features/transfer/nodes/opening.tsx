import type { ReactElement } from 'react';
import { create } from 'zustand';
import { Banner } from '../../../ui/components/Banner';
import { Button } from '../../../ui/components/Button';

/** The one study that is on its way to the viewer. */
interface Opening {
  text: string;
  cancel(): void;
}

const useOpening = create<{ opening?: Opening }>(() => ({}));

export interface OpeningHandle {
  /** False once it has ended, been cancelled, or given way to a later one. */
  isCurrent(): boolean;
  end(): void;
}

/** Says what is being opened, in place of whatever was. */
export function beginOpening(text: string, onCancel: () => unknown): OpeningHandle {
  const isCurrent = (): boolean => useOpening.getState().opening === opening;
  const end = (): void => void (isCurrent() && useOpening.setState({ opening: undefined }));
  const cancel = (): void => {
    end();
    onCancel();
  };
  const opening: Opening = { text, cancel };
  useOpening.setState({ opening });
  return { isCurrent, end };
}

export const dropOpening = (): void => useOpening.setState({ opening: undefined });

export function OpeningBanner(): ReactElement | undefined {
  const { opening } = useOpening();
  return (
    opening && <Banner actions={<Button onClick={opening.cancel}>Cancel</Button>}>{opening.text}</Banner>
  );
}
