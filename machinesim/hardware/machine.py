"""The parts of a machine, joined by one SimPy clock that counts nanoseconds."""

import simpy

from machinesim.hardware.channel import Channel
from machinesim.hardware.disk import make_disk
from machinesim.hardware.memory import CentralMemory
from machinesim.hardware.processor import Processor
from machinesim.hardware.spec import HardwareSpec


class Machine:
    def __init__(self, spec: HardwareSpec, *, shared: bool = False) -> None:
        self.spec = spec
        self.shared = shared  # whether other jobs may want the processor and the disk
        self.env = simpy.Environment()
        self.processor = Processor(spec.processor)
        self.memory = CentralMemory(self.env, spec.memory.total_words)
        self.disk = make_disk(self.env, spec.disk, Channel(spec.channel))
