<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<!-- The names, order and signatures of version 2 of kde-external-brightness-v1. -->
<protocol name="kwin_backlight">
  <interface name="kde_external_brightness_v1" version="2">
    <request name="destroy" type="destructor"/>
    <request name="create_brightness_control">
      <arg name="id" type="new_id" interface="kde_external_brightness_device_v1"/>
    </request>
  </interface>

  <interface name="kde_external_brightness_device_v1" version="2">
    <request name="destroy" type="destructor"/>
    <request name="set_internal"><arg name="flag" type="uint"/></request>
    <request name="set_edid"><arg name="text" type="string"/></request>
    <request name="set_max_brightness"><arg name="level" type="uint"/></request>
    <request name="commit"/>
    <event name="requested_brightness"><arg name="level" type="uint"/></event>
    <request name="set_observed_brightness" since="2"><arg name="level" type="uint"/></request>
  </interface>
</protocol>
