import { cpuQuota } from './machine.js';

test.each([
  ['no cgroups', {}, Infinity],
  ['v2 without a limit', { '/proc/self/cgroup': '0::/\n', '/sys/fs/cgroup/cpu.max': 'max 100000\n' }, Infinity],
  ['v2 in a container', { '/proc/self/cgroup': '0::/\n', '/sys/fs/cgroup/cpu.max': '150000 100000\n' }, 1.5],
  [
    'v2 with a limit on a parent',
    {
      '/proc/self/cgroup': '0::/pod/app\n',
      '/sys/fs/cgroup/pod/app/cpu.max': '400000 100000\n',
      '/sys/fs/cgroup/pod/cpu.max': '200000 100000\n',
    },
    2,
  ],
  [
    'v1 with its group mounted as the root',
    {
      '/proc/self/cgroup': '3:cpuset:/other\n2:cpu,cpuacct:/docker/abc\n',
      '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': '50000\n',
      '/sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
    },
    0.5,
  ],
  [
    'v1 without a limit',
    { '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': '-1\n', '/sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n' },
    Infinity,
  ],
])('the CPU quota under %s', (_, files, cores) => {
  expect(cpuQuota((path) => files[path] ?? '')).toBe(cores);
});
