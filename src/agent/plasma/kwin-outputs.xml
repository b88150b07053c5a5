<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<!-- The names, order and signatures of kde-output-device-v2 and kde-output-management-v2. A request
     that paneld never sends is listed without its arguments, only to keep its place. -->
<protocol name="kwin_outputs">
  <interface name="kde_output_device_registry_v2" version="21">
    <event name="finished" since="21"/>
    <event name="output" since="21"><arg name="id" type="new_id" interface="kde_output_device_v2"/></event>
  </interface>

  <interface name="kde_output_device_v2" version="21">
    <event name="geometry">
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
      <arg name="width_mm" type="int"/>
      <arg name="height_mm" type="int"/>
      <arg name="subpixel" type="int"/>
      <arg name="make" type="string"/>
      <arg name="model" type="string"/>
      <arg name="transform" type="int"/>
    </event>
    <event name="current_mode"><arg name="mode" type="object" interface="kde_output_device_mode_v2"/></event>
    <event name="mode"><arg name="id" type="new_id" interface="kde_output_device_mode_v2"/></event>
    <event name="done"/>
    <event name="scale"><arg name="value" type="fixed"/></event>
    <event name="edid"><arg name="text" type="string"/></event>
    <event name="enabled"><arg name="flag" type="int"/></event>
    <event name="uuid"><arg name="text" type="string"/></event>
    <event name="serial_number"><arg name="text" type="string"/></event>
    <event name="eisa_id"><arg name="text" type="string"/></event>
    <event name="capabilities"><arg name="bits" type="uint"/></event>
    <event name="overscan"><arg name="value" type="uint"/></event>
    <event name="vrr_policy"><arg name="value" type="uint"/></event>
    <event name="rgb_range"><arg name="value" type="uint"/></event>
    <event name="name" since="2"><arg name="text" type="string"/></event>
    <event name="high_dynamic_range" since="3"><arg name="flag" type="uint"/></event>
    <event name="sdr_brightness" since="3"><arg name="value" type="uint"/></event>
    <event name="wide_color_gamut" since="3"><arg name="flag" type="uint"/></event>
    <event name="auto_rotate_policy" since="4"><arg name="value" type="uint"/></event>
    <event name="icc_profile_path" since="5"><arg name="text" type="string"/></event>
    <event name="brightness_metadata" since="6">
      <arg name="peak" type="uint"/>
      <arg name="average" type="uint"/>
      <arg name="least" type="uint"/>
    </event>
    <event name="brightness_overrides" since="6">
      <arg name="peak" type="int"/>
      <arg name="average" type="int"/>
      <arg name="least" type="int"/>
    </event>
    <event name="sdr_gamut_wideness" since="6"><arg name="value" type="uint"/></event>
    <event name="color_profile_source" since="7"><arg name="value" type="uint"/></event>
    <event name="brightness" since="8"><arg name="value" type="uint"/></event>
    <event name="color_power_tradeoff" since="10"><arg name="value" type="uint"/></event>
    <event name="dimming" since="11"><arg name="value" type="uint"/></event>
    <event name="replication_source" since="13"><arg name="text" type="string"/></event>
    <event name="ddc_ci_allowed" since="14"><arg name="flag" type="uint"/></event>
    <event name="max_bits_per_color" since="15"><arg name="value" type="uint"/></event>
    <event name="max_bits_per_color_range" since="15">
      <arg name="least" type="uint"/>
      <arg name="most" type="uint"/>
    </event>
    <event name="automatic_max_bits_per_color_limit" since="15"><arg name="value" type="uint"/></event>
    <event name="edr_policy" since="16"><arg name="value" type="uint"/></event>
    <event name="sharpness" since="17"><arg name="value" type="uint"/></event>
    <event name="priority" since="18"><arg name="value" type="uint"/></event>
    <event name="auto_brightness" since="20"><arg name="flag" type="uint"/></event>
    <request name="release" type="destructor" since="21"/>
    <event name="removed" since="21"/>
  </interface>

  <interface name="kde_output_device_mode_v2" version="21">
    <event name="size"><arg name="width" type="int"/><arg name="height" type="int"/></event>
    <event name="refresh"><arg name="millihertz" type="int"/></event>
    <event name="preferred"/>
    <event name="removed"/>
    <event name="flags" since="19"><arg name="bits" type="uint"/></event>
  </interface>

  <interface name="kde_output_management_v2" version="9">
    <request name="create_configuration">
      <arg name="id" type="new_id" interface="kde_output_configuration_v2"/>
    </request>
  </interface>

  <interface name="kde_output_configuration_v2" version="9">
    <request name="enable"/>
    <request name="mode">
      <arg name="device" type="object" interface="kde_output_device_v2"/>
      <arg name="mode" type="object" interface="kde_output_device_mode_v2"/>
    </request>
    <request name="transform"/>
    <request name="position"/>
    <request name="scale"/>
    <request name="apply"/>
    <event name="applied"/>
    <event name="failed"/>
    <request name="destroy" type="destructor"/>
    <request name="overscan"/>
    <request name="set_vrr_policy"/>
    <request name="set_rgb_range"/>
    <request name="set_primary_output" since="2"/>
    <request name="set_priority" since="3"/>
    <request name="set_high_dynamic_range" since="4"/>
    <request name="set_sdr_brightness" since="4"/>
    <request name="set_wide_color_gamut" since="4"/>
    <request name="set_auto_rotate_policy" since="5"/>
    <request name="set_icc_profile_path" since="6"/>
    <request name="set_brightness_overrides" since="7"/>
    <request name="set_sdr_gamut_wideness" since="7"/>
    <request name="set_color_profile_source" since="8"/>
    <request name="set_brightness" since="9">
      <arg name="device" type="object" interface="kde_output_device_v2"/>
      <arg name="value" type="uint"/>
    </request>
  </interface>
</protocol>
