<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<!-- The names, order and signatures of version 1 of wlr-layer-shell, viewporter and
     wlr-gamma-control, as far as they are used. get_popup only holds its place. -->
<protocol name="shade_protocols">
  <interface name="zwlr_layer_shell_v1" version="1">
    <request name="get_layer_surface">
      <arg name="id" type="new_id" interface="zwlr_layer_surface_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="output" type="object" interface="wl_output" allow-null="true"/>
      <arg name="layer" type="uint"/>
      <arg name="purpose" type="string"/>
    </request>
  </interface>

  <interface name="zwlr_layer_surface_v1" version="1">
    <request name="set_size"><arg name="width" type="uint"/><arg name="height" type="uint"/></request>
    <request name="set_anchor"><arg name="edges" type="uint"/></request>
    <request name="set_exclusive_zone"><arg name="zone" type="int"/></request>
    <request name="set_margin">
      <arg name="top" type="int"/><arg name="right" type="int"/>
      <arg name="bottom" type="int"/><arg name="left" type="int"/>
    </request>
    <request name="set_keyboard_interactivity"><arg name="kind" type="uint"/></request>
    <request name="get_popup"><arg name="popup" type="object" interface="wl_surface"/></request>
    <request name="ack_configure"><arg name="serial" type="uint"/></request>
    <request name="destroy" type="destructor"/>
    <event name="configure">
      <arg name="serial" type="uint"/><arg name="width" type="uint"/><arg name="height" type="uint"/>
    </event>
    <event name="closed"/>
  </interface>

  <interface name="wp_viewporter" version="1">
    <request name="destroy" type="destructor"/>
    <request name="get_viewport">
      <arg name="id" type="new_id" interface="wp_viewport"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
  </interface>

  <interface name="wp_viewport" version="1">
    <request name="destroy" type="destructor"/>
    <request name="set_source">
      <arg name="x" type="fixed"/><arg name="y" type="fixed"/>
      <arg name="width" type="fixed"/><arg name="height" type="fixed"/>
    </request>
    <request name="set_destination"><arg name="width" type="int"/><arg name="height" type="int"/></request>
  </interface>

  <interface name="zwlr_gamma_control_manager_v1" version="1">
    <request name="get_gamma_control">
      <arg name="id" type="new_id" interface="zwlr_gamma_control_v1"/>
      <arg name="output" type="object" interface="wl_output"/>
    </request>
    <request name="destroy" type="destructor"/>
  </interface>

  <interface name="zwlr_gamma_control_v1" version="1">
    <event name="gamma_size"><arg name="size" type="uint"/></event>
    <request name="set_gamma"><arg name="table" type="fd"/></request>
    <event name="failed"/>
    <request name="destroy" type="destructor"/>
  </interface>
</protocol>
