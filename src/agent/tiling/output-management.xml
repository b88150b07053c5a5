<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<!-- The names, order and signatures of version 4 of the wlroots output management protocol, and of
     what paneld uses of COSMIC's extension to it. -->
<protocol name="output_management">
  <interface name="zwlr_output_manager_v1" version="4">
    <request name="create_configuration">
      <arg name="id" type="new_id" interface="zwlr_output_configuration_v1"/>
      <arg name="serial" type="uint"/>
    </request>
    <request name="stop"/>
    <event name="head"><arg name="id" type="new_id" interface="zwlr_output_head_v1"/></event>
    <event name="done"><arg name="serial" type="uint"/></event>
    <event name="finished"/>
  </interface>

  <interface name="zwlr_output_head_v1" version="4">
    <event name="name"><arg name="text" type="string"/></event>
    <event name="description"><arg name="text" type="string"/></event>
    <event name="physical_size"><arg name="width_mm" type="int"/><arg name="height_mm" type="int"/></event>
    <event name="mode"><arg name="id" type="new_id" interface="zwlr_output_mode_v1"/></event>
    <event name="enabled"><arg name="flag" type="int"/></event>
    <event name="current_mode"><arg name="mode" type="object" interface="zwlr_output_mode_v1"/></event>
    <event name="position"><arg name="x" type="int"/><arg name="y" type="int"/></event>
    <event name="transform"><arg name="value" type="int"/></event>
    <event name="scale"><arg name="value" type="fixed"/></event>
    <event name="finished"/>
    <event name="make" since="2"><arg name="text" type="string"/></event>
    <event name="model" since="2"><arg name="text" type="string"/></event>
    <event name="serial_number" since="2"><arg name="text" type="string"/></event>
    <request name="release" type="destructor" since="3"/>
    <event name="adaptive_sync" since="4"><arg name="flag" type="uint"/></event>
  </interface>

  <interface name="zwlr_output_mode_v1" version="4">
    <event name="size"><arg name="width" type="int"/><arg name="height" type="int"/></event>
    <event name="refresh"><arg name="millihertz" type="int"/></event>
    <event name="preferred"/>
    <event name="finished"/>
    <request name="release" type="destructor" since="3"/>
  </interface>

  <interface name="zwlr_output_configuration_v1" version="4">
    <request name="enable_head">
      <arg name="id" type="new_id" interface="zwlr_output_configuration_head_v1"/>
      <arg name="head" type="object" interface="zwlr_output_head_v1"/>
    </request>
    <request name="disable_head"><arg name="head" type="object" interface="zwlr_output_head_v1"/></request>
    <request name="apply"/>
    <request name="test"/>
    <request name="destroy" type="destructor"/>
    <event name="succeeded"/>
    <event name="failed"/>
    <event name="cancelled"/>
  </interface>

  <!-- paneld sends only the first of this interface's requests. -->
  <interface name="zwlr_output_configuration_head_v1" version="4">
    <request name="set_mode"><arg name="mode" type="object" interface="zwlr_output_mode_v1"/></request>
  </interface>

  <interface name="zcosmic_output_manager_v1" version="2">
    <request name="get_head">
      <arg name="id" type="new_id" interface="zcosmic_output_head_v1"/>
      <arg name="head" type="object" interface="zwlr_output_head_v1"/>
    </request>
  </interface>

  <interface name="zcosmic_output_head_v1" version="2">
    <event name="scale_1000"><arg name="value" type="int"/></event>
    <event name="mirroring"><arg name="name" type="string" allow-null="true"/></event>
    <request name="release" type="destructor"/>
    <event name="adaptive_sync_available" since="2"><arg name="value" type="uint"/></event>
    <event name="adaptive_sync_ext" since="2"><arg name="value" type="uint"/></event>
  </interface>
</protocol>
