# The same codes with the same share of the network (60,000 words) in memory, from 1978 to today.
# Nobody bills for hdd, nvme and s3 in seconds, so their TM is processor time plus device time.
# C5V7 takes its buffer as one page, and pages this large are an extrapolation from the 2,000 words of 1978.
title: Does I/O still dominate?
networks: [transit-5]
machines: [cdc6600, ki10, hdd, nvme, s3]
codes: [S1V2, C2V10, C5V7, S2V4]
roots: 2
memory_words: 110000
sweep:
  buffer_words: [12000, 24000, 36000, 48000, 60000]    # 20% to 100% of the network
