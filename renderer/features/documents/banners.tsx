import type { ReactElement } from 'react';
import type { BannerProps } from '../../viewer/extensions';
import { UnsavedVoiceBanners } from './UnsavedVoiceBanners';

export const VoiceBanners = ({ study, shown }: BannerProps): ReactElement | false =>
  shown && <UnsavedVoiceBanners study={study} />;
