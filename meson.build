project('paneld', 'c',
  version: '0.4.0',
  license: 'MIT',
  meson_version: '>= 0.62',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized', 'b_pie=true'],
)

cc = meson.get_compiler('c')
prefix = get_option('prefix')
bindir = prefix / get_option('bindir')
sbindir = prefix / get_option('sbindir')
datadir = prefix / get_option('datadir')
root_libdir = get_option('root_libdir') != '' ? get_option('root_libdir') : prefix / 'lib'
profiledir = datadir / 'paneld' / 'panels.d'

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DVERSION="@0@"'.format(meson.project_version()),
  '-DPROFILE_DIRECTORY="@0@"'.format(profiledir),
  cc.get_supported_arguments(
    '-Wconversion', '-Wformat=2', '-Wmissing-prototypes', '-Wnull-dereference', '-Wpointer-arith',
    '-Wshadow', '-Wstrict-prototypes', '-Wundef', '-Wvla', '-Wwrite-strings',
    '-ffunction-sections', '-fdata-sections',
  ),
  language: 'c',
)
add_project_link_arguments(cc.get_supported_link_arguments('-Wl,--gc-sections'), language: 'c')

libm = cc.find_library('m', required: false)
libsystemd = dependency('libsystemd', version: '>= 247')
libudev = dependency('libudev')
libdrm = dependency('libdrm', version: '>= 2.4.112', include_type: 'system')
inih = dependency('inih')
jsonc = dependency('json-c', version: '>= 0.15', include_type: 'system')

subdir('src')
subdir('conf')
subdir('dbus')
subdir('systemd')
subdir('gnome-shell')
subdir('man')
subdir('completions')
subdir('tests')
